package dev.rallish.cli.io;

import dev.rallish.platform.home.Home;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/**
 * One run of the command line.
 *
 * @param signals sets what a signal, such as "INT", does in place of ending the process
 */
public record Invocation(
    List<String> args,
    Path cwd,
    Map<String, String> environment,
    Streams streams,
    Program program,
    BiConsumer<String, Runnable> signals) {

  /** The standard streams, and which of them are terminals. */
  public record Streams(
      InputStream in,
      PrintStream out,
      PrintStream err,
      boolean inIsTerminal,
      boolean outIsTerminal,
      boolean errIsTerminal) {}

  /**
   * This program.
   *
   * @param name what the user types to run it
   * @param launcher the absolute path of the launcher script
   * @param daemonCommand starts it as a daemon, in {@code daemonEnvironment}
   */
  public record Program(
      String name,
      Path launcher,
      Supplier<List<String>> daemonCommand,
      Map<String, String> daemonEnvironment) {}

  public Home home() {
    return Home.of(environment, cwd);
  }
}
