package dev.rallish.engine.service;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.Clip;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Optional;

/** Folders that callers name. */
public final class Folders {
  private Folders() {}

  /** The folder with its links resolved, so that two names for one folder are equal. */
  public static Path real(String path) {
    return find(path)
        .orElseThrow(
            () ->
                Refusal.invalid(
                    "\"" + Clip.line(path, 200) + "\" is not a folder",
                    path.startsWith("/") ? "Check the path." : "Give its absolute path."));
  }

  static Optional<Path> find(String path) {
    try {
      return Path.of(path).isAbsolute()
          ? Optional.of(Path.of(path).toRealPath()).filter(Files::isDirectory)
          : Optional.empty();
    } catch (IOException | InvalidPathException e) {
      return Optional.empty();
    }
  }
}
