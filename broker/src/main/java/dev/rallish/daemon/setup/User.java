package dev.rallish.daemon.setup;

import dev.rallish.platform.home.Home;
import java.nio.file.Path;
import java.util.Map;

/**
 * Whom things are set up for.
 *
 * @param launcher the absolute path of the program that they run as rallish
 */
public record User(Map<String, String> environment, Home home, Path launcher) {
  /** Their home folder. */
  Path folder() {
    return Path.of(environment.getOrDefault("HOME", System.getProperty("user.home")));
  }

  /** The folder that a variable names, or else this one in their home. */
  Path folder(String variable, String otherwise) {
    String named = environment.getOrDefault(variable, "");
    return folder().resolve(named.isEmpty() ? otherwise : named);
  }

  /** A path as they would write it. */
  public String show(Path path) {
    return path.startsWith(folder()) ? "~/" + folder().relativize(path) : path.toString();
  }
}
