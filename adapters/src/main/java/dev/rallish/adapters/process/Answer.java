package dev.rallish.adapters.process;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/**
 * What a short command, such as {@code --version}, printed.
 *
 * @param complaint why it failed, or empty if it did not
 */
public record Answer(boolean succeeded, String output, String complaint) {
  private static final Duration LIMIT = Duration.ofSeconds(20);
  private static final int MAX_CHARS = 16 << 10;

  /** Runs the command with no input, and ends it if it takes too long. */
  public static Answer of(
      Launcher launcher, List<String> command, Path folder, Map<String, String> environment) {
    var output = new Tail(MAX_CHARS);
    String name = command.getFirst();
    try (ChildProcess child = launcher.start(command, folder, environment, output::append)) {
      child.closeInput();
      child.awaitExit(LIMIT);
      if (!child.exit().isDone()) {
        return new Answer(
            false, output.toString(), name + " gave no answer in " + LIMIT.toSeconds() + " s.");
      }
      int code = child.exit().join();
      return new Answer(
          code == 0, output.toString(), code == 0 ? "" : child.describeExit(name, code));
    } catch (IOException e) {
      return new Answer(false, "", "Could not start " + name + ": " + e.getMessage());
    }
  }
}
