package dev.rallish.platform.files;

import java.io.IOException;
import java.nio.file.Path;

/** Resolves the links in a path that need not exist. */
public final class RealPaths {
  private RealPaths() {}

  /** The absolute path. Links are resolved if the path exists. */
  public static Path of(Path path) {
    try {
      return path.toRealPath();
    } catch (IOException e) {
      return path.toAbsolutePath().normalize();
    }
  }
}
