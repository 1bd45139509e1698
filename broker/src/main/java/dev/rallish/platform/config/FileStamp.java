package dev.rallish.platform.config;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The attributes that show whether a file has changed, without reading it. */
record FileStamp(@Nullable Object identity, long size, FileTime modified) {
  /**
   * Some file systems store times in steps of 2 s. A second edit within one step is not visible.
   */
  private static final long SETTLED_MILLIS = 2_000;

  /** Empty if the file is missing, or changed too recently for its time to be reliable. */
  static Optional<FileStamp> of(Path file) {
    try {
      if (!Files.exists(file)) {
        return Optional.empty();
      }
      BasicFileAttributes now = Files.readAttributes(file, BasicFileAttributes.class);
      return System.currentTimeMillis() - now.lastModifiedTime().toMillis() > SETTLED_MILLIS
          ? Optional.of(new FileStamp(now.fileKey(), now.size(), now.lastModifiedTime()))
          : Optional.empty();
    } catch (IOException e) {
      return Optional.empty();
    }
  }
}
