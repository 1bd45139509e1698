package dev.rallish.adapters.warm;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rallish.adapters.Agent;
import dev.rallish.adapters.AgentEvent;
import dev.rallish.adapters.AgentSpec;
import dev.rallish.adapters.Turn;
import dev.rallish.adapters.TurnResult;
import dev.rallish.adapters.TurnResult.Failed;
import dev.rallish.adapters.TurnResult.Failure;
import dev.rallish.adapters.process.ChildProcess;
import dev.rallish.adapters.process.Launcher;
import dev.rallish.adapters.process.Lines;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * An agent that is one long-lived CLI process. After a failed turn it is closed and cannot be used
 * again.
 */
public final class WarmAgent implements Agent {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Duration INTERRUPT_GRACE = Duration.ofMillis(400);

  /** An idle CLI saves its conversation and exits when its stdin closes. */
  private static final Duration EXIT_GRACE = Duration.ofMillis(600);

  private final Launcher launcher;
  private final List<String> command;
  private final AgentSpec spec;
  private final Map<String, String> environment;
  private final Placeholders placeholders;
  private final Dialogue dialogue;

  private @Nullable ChildProcess child;
  private CompletableFuture<TurnResult> result =
      CompletableFuture.completedFuture(new Failed(Failure.CRASHED, "No turn was started.", null));
  private Consumer<AgentEvent> listener = _ -> {};
  private boolean closed;

  /**
   * Describes the process, which starts with the first turn.
   *
   * @param variables defaults for what the spec's environment does not set
   */
  public WarmAgent(
      Launcher launcher,
      List<String> command,
      AgentSpec spec,
      Map<String, String> variables,
      List<String> placeholders,
      Function<Dialogue.Line, Dialogue> dialogue) {
    this.launcher = launcher;
    this.command = command;
    this.spec = spec;
    this.environment = new HashMap<>(variables);
    this.environment.putAll(spec.environment());
    this.placeholders = new Placeholders(spec.folder(), placeholders);
    this.dialogue = dialogue.apply(new Pipes());
  }

  @Override
  public TurnResult run(Turn turn, Consumer<AgentEvent> listener) {
    TurnResult outcome = begin(turn, listener).join();
    if (outcome instanceof Failed) {
      close();
    }
    return outcome;
  }

  private synchronized CompletableFuture<TurnResult> begin(
      Turn turn, Consumer<AgentEvent> listener) {
    this.listener = listener;
    result = new CompletableFuture<>();
    if (closed) {
      fail(Failure.CRASHED, command.getFirst() + " has stopped.");
      return result;
    }
    try {
      if (child == null) {
        ChildProcess started =
            launcher.start(command, spec.folder(), environment, Lines.MESSAGE_BYTES, this::onLine);
        child = started;
        Thread.startVirtualThread(
            () -> exited(started.describeExit(command.getFirst(), started.exit().join())));
      }
      dialogue.ask(turn.prompt());
    } catch (IOException e) {
      fail(Failure.NOT_INSTALLED, "Could not start " + command.getFirst() + ": " + e.getMessage());
    }
    return result;
  }

  private void onLine(String line) {
    if (!line.startsWith("{")) {
      return;
    }
    try {
      JsonNode message = JSON.readTree(line);
      synchronized (this) {
        dialogue.hear(message);
      }
    } catch (JsonProcessingException e) {
      // Noise on stdout, or a piece of an overlong line.
    }
  }

  private synchronized void exited(String how) {
    closed = true;
    fail(Failure.CRASHED, how);
  }

  private synchronized void fail(Failure failure, String detail) {
    result.complete(new Failed(failure, detail, dialogue.conversation()));
  }

  @Override
  public void close() {
    ChildProcess process;
    CompletableFuture<?> interrupted = null;
    boolean idle;
    synchronized (this) {
      process = child;
      idle = result.getNow(null) instanceof TurnResult.Finished;
      if (!closed && !result.isDone() && dialogue.interrupt()) {
        interrupted = result.copy();
      }
      closed = true;
    }
    if (process == null) {
      return;
    }
    if (interrupted != null) {
      interrupted.completeOnTimeout(null, INTERRUPT_GRACE.toMillis(), TimeUnit.MILLISECONDS).join();
    } else if (idle) {
      process.closeInput();
      process.awaitExit(EXIT_GRACE);
    }
    process.close();
    placeholders.remove();
  }

  private final class Pipes implements Dialogue.Line {
    @Override
    public void send(Object message) {
      requireNonNull(child).write(JSON.valueToTree(message) + "\n");
    }

    @Override
    public void emit(AgentEvent event) {
      if (!result.isDone()) {
        listener.accept(event);
      }
    }

    @Override
    public void inTurn(Runnable action) {
      synchronized (WarmAgent.this) {
        action.run();
      }
    }

    @Override
    public void finish(TurnResult outcome) {
      result.complete(outcome);
    }
  }
}
