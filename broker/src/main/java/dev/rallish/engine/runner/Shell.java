package dev.rallish.engine.runner;

import dev.rallish.adapters.process.ChildProcess;
import dev.rallish.adapters.process.Launcher;
import dev.rallish.adapters.process.Tail;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.env.Redactor;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

/**
 * Runs a user's shell command outside any session, with the same environment variables that tests
 * get.
 */
public record Shell(Launcher launcher, Environment environment, List<String> names) {
  private static final Pattern COLOUR = Pattern.compile("\\e\\[[0-9;]*[A-Za-z]");
  static final int OUTPUT_TAIL_CHARS = 6_000;

  /** Whether it exited with 0, and the end of what it printed, redacted. */
  public record Result(boolean passed, String output) {}

  /**
   * Returns after the command's processes have exited. The time limit or {@code stop} ends them
   * early.
   */
  public Result run(
      String command,
      Path folder,
      Map<String, String> more,
      Duration limit,
      CompletableFuture<?> stop)
      throws IOException {
    var output = new Tail(OUTPUT_TAIL_CHARS);
    var variables = new HashMap<>(environment.with(names));
    variables.putAll(more);
    boolean passed;
    try (ChildProcess process = launcher.start(line(command), folder, variables, output::append)) {
      process.closeInput();
      CompletableFuture.anyOf(process.exit(), stop)
          .completeOnTimeout(limit, limit.toMillis(), TimeUnit.MILLISECONDS)
          .join();
      passed = process.exit().getNow(-1) == 0;
      if (!process.exit().isDone()) {
        output.append("\nrallish stopped it before it had finished.");
      }
    }
    return new Result(passed, readable(output, environment.redactor()));
  }

  static List<String> line(String command) {
    return List.of("/bin/sh", "-c", "exec 2>&1\n" + command);
  }

  static String readable(Tail output, Redactor redactor) {
    return redactor.redact(COLOUR.matcher(output.toString()).replaceAll("")).strip();
  }
}
