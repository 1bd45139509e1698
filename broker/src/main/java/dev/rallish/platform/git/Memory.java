package dev.rallish.platform.git;

import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Caches git's last results for a session's indexes. Each result is stored with everything that it
 * depends on, and none depends on the work files. So the cache may be dropped at any time and used
 * from any thread.
 */
public final class Memory {
  private volatile @Nullable Surveyed surveyed;
  private volatile @Nullable Written written;

  private record Surveyed(String index, Survey survey) {}

  private record Written(String index, String tree, List<String> whereabouts) {}

  Survey survey(Repository repository, PrivateIndex index) {
    String key = repository.folder() + " " + index.checksum();
    Surveyed last = surveyed;
    if (last == null || !last.index().equals(key)) {
      last = new Surveyed(key, Survey.of(repository, index.git()));
      surveyed = last;
    }
    return last.survey();
  }

  /** The index's tree. It is written again if git may have collected it. */
  String tree(Repository repository, PrivateIndex index, Supplier<String> write) {
    String key = repository.folder() + " " + index.checksum();
    Written last = written;
    if (last == null
        || !last.index().equals(key)
        || !last.whereabouts().equals(repository.whereabouts(last.tree()))) {
      String tree = write.get();
      last = new Written(key, tree, repository.whereabouts(tree));
      written = last;
    }
    return last.tree();
  }
}
