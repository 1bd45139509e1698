package dev.rallish.adapters.warm;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * The empty files and folders that a CLI's sandbox mounts over, and leaves in the work folder when
 * it is stopped. They are removed only if they did not exist before and contain no data.
 */
final class Placeholders {
  private static final int MAX_ENTRIES = 100;

  private final List<Path> absentAtStart;

  Placeholders(Path folder, List<String> names) {
    absentAtStart =
        names.stream()
            .map(folder::resolve)
            .filter(path -> Files.notExists(path, LinkOption.NOFOLLOW_LINKS))
            .toList();
  }

  synchronized void remove() {
    for (Path path : absentAtStart) {
      try (Stream<Path> walk = Files.walk(path)) {
        List<Path> entries = walk.limit(MAX_ENTRIES).toList();
        if (entries.size() < MAX_ENTRIES && entries.stream().allMatch(Placeholders::hasNoData)) {
          for (Path entry : entries.reversed()) {
            Files.delete(entry);
          }
        }
      } catch (IOException | UncheckedIOException e) {
        // It was never created, which is the usual case.
      }
    }
  }

  private static boolean hasNoData(Path path) {
    return Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)
        || (Files.isRegularFile(path, LinkOption.NOFOLLOW_LINKS) && path.toFile().length() == 0);
  }
}
