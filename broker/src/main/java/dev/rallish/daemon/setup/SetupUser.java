package dev.rallish.daemon.setup;

import dev.rallish.platform.home.Home;
import java.nio.file.Path;
import java.util.Map;

/**
 * The user for whom rallish is set up.
 *
 * @param launcher the absolute path of the program that the user runs as rallish
 */
public record SetupUser(Map<String, String> environment, Home home, Path launcher) {
  /** The user's home folder. */
  Path folder() {
    return Path.of(environment.getOrDefault("HOME", System.getProperty("user.home")));
  }

  /** The folder that the variable names, or else {@code otherwise} in the user's home folder. */
  Path folder(String variable, String otherwise) {
    String named = environment.getOrDefault(variable, "");
    return folder().resolve(named.isEmpty() ? otherwise : named);
  }

  /** Formats a path, with ~ for the user's home folder. */
  public String displayPath(Path path) {
    return path.startsWith(folder()) ? "~/" + folder().relativize(path) : path.toString();
  }
}
