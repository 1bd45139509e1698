package dev.rallish.platform.git;

import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Caches git's last results for a session's indexes. Each result is stored with everything that it
 * depends on, and none depends on the work files. So the cache may be dropped at any time and used
 * from any thread.
 */
public final class IndexCache {
  private volatile @Nullable CachedEntries cachedEntries;
  private volatile @Nullable CachedTree cachedTree;

  private record CachedEntries(String index, SpecialEntries specialEntries) {}

  private record CachedTree(String index, String tree, List<String> objectFiles) {}

  SpecialEntries specialEntries(Repository repository, PrivateIndex index) {
    String key = repository.folder() + " " + index.checksum();
    CachedEntries last = cachedEntries;
    if (last == null || !last.index().equals(key)) {
      last = new CachedEntries(key, SpecialEntries.of(repository, index.git()));
      cachedEntries = last;
    }
    return last.specialEntries();
  }

  /** The index's tree. It is written again if git may have collected it. */
  String tree(Repository repository, PrivateIndex index, Supplier<String> write) {
    String key = repository.folder() + " " + index.checksum();
    CachedTree last = cachedTree;
    if (last == null
        || !last.index().equals(key)
        || !last.objectFiles().equals(repository.objectFiles(last.tree()))) {
      String tree = write.get();
      last = new CachedTree(key, tree, repository.objectFiles(tree));
      cachedTree = last;
    }
    return last.tree();
  }
}
