package dev.rallish.adapters.command;

import dev.rallish.adapters.Agent;
import dev.rallish.adapters.AgentEvent;
import dev.rallish.adapters.AgentSpec;
import dev.rallish.adapters.Turn;
import dev.rallish.adapters.TurnResult;
import dev.rallish.adapters.TurnResult.Failed;
import dev.rallish.adapters.TurnResult.Failure;
import dev.rallish.adapters.TurnResult.Finished;
import dev.rallish.adapters.process.ChildProcess;
import dev.rallish.adapters.process.Launcher;
import dev.rallish.adapters.warm.Troubles;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Starts the program again for each turn, and keeps no conversation. */
final class CommandAgent implements Agent {
  private static final Pattern STATUS = Pattern.compile("\\bHTTP (401|429|5\\d\\d)\\b.*");

  /**
   * A program that has given its report, and then neither prints nor exits for this long, is done.
   */
  private static final Duration AFTER_REPORT = Duration.ofSeconds(3);

  private final Launcher launcher;
  private final AgentSpec spec;
  private @Nullable ChildProcess child;
  private boolean closed;

  CommandAgent(Launcher launcher, AgentSpec spec) {
    this.launcher = launcher;
    this.spec = spec;
  }

  @Override
  public TurnResult run(Turn turn, Consumer<AgentEvent> listener) {
    String name = spec.command().getFirst();
    var output = new CommandOutput(spec.model(), listener);
    ChildProcess process;
    synchronized (this) {
      if (closed) {
        return new Failed(Failure.CRASHED, name + " has stopped.", null);
      }
      var environment = new HashMap<>(spec.environment());
      environment.putAll(turn.variables());
      try {
        process =
            launcher.start(
                Stream.concat(spec.command().stream(), spec.args().stream()).toList(),
                spec.folder(),
                environment,
                output::line);
      } catch (IOException e) {
        return new Failed(
            Failure.NOT_INSTALLED, "Could not start " + name + ": " + e.getMessage(), null);
      }
      child = process;
    }
    process.write(turn.prompt());
    process.closeInput();
    while (!process.exit().isDone()) {
      boolean quiet = process.quietFor(AFTER_REPORT);
      if (quiet && output.inReport() && process.outputEndsWith("```")) {
        // The closing fence has no line end, so it is delivered only once the pipe closes.
        process.close();
        process.exit().join();
        return new Finished(output.finish(turn.prompt()), null, 0);
      } else if (quiet && output.endsInReport() && process.outputEndsWith("\n")) {
        String message = output.finish(turn.prompt());
        process.close();
        return new Finished(message, null, 0);
      }
      process.awaitExit(AFTER_REPORT.dividedBy(3));
    }
    int code = process.exit().join();
    Failed failure = failure(name, process.describeExit(name, code));
    // A request that was refused before any work has cost nothing.
    boolean refused = code != 0 && failure.failure() != Failure.CRASHED;
    String message = output.finish(refused ? "" : turn.prompt());
    synchronized (this) {
      // A program may exit with 0 on SIGTERM, but its output so far is not an answer.
      return code == 0 && !closed ? new Finished(message, null, 0) : failure;
    }
  }

  /** Only a status on the last line of stderr counts: a stack trace is full of numbers. */
  private static Failed failure(String name, String exit) {
    Matcher status = STATUS.matcher(exit.substring(exit.lastIndexOf('\n') + 1));
    return status.find()
        ? Troubles.of(
            name,
            Integer.parseInt(status.group(1)),
            status.group(),
            "Check the key that the role's env names.",
            null)
        : new Failed(Failure.CRASHED, exit, null);
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (child != null) {
      child.close();
    }
  }
}
