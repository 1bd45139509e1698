package dev.rallish.preset;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.home.PrivateFiles;
import dev.rallish.text.Hashes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;

/**
 * The files that the user has trusted, as one hash of path and content per line. An edit withdraws
 * it.
 */
final class Trust {
  private final Path record;

  Trust(Path record) {
    this.record = record;
  }

  boolean covers(Path file, String content) {
    return PrivateFiles.read(record).orElse("").lines().anyMatch(hash(file, content)::equals);
  }

  synchronized void grant(Path file, String content) {
    if (covers(file, content)) {
      return;
    }
    try {
      PrivateFiles.write(
          record,
          PrivateFiles.read(record).map(lines -> lines + "\n").orElse("")
              + hash(file, content)
              + "\n");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String hash(Path file, String content) {
    return Hashes.sha256((file + "\0" + content).getBytes(UTF_8));
  }
}
