package dev.rallish.daemon;

import dev.rallish.adapters.Agent;
import dev.rallish.adapters.AgentEvent;
import dev.rallish.adapters.AgentRuntime;
import dev.rallish.adapters.AgentSpec;
import dev.rallish.adapters.TokenUsage;
import dev.rallish.adapters.Turn;
import dev.rallish.adapters.TurnResult;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** The runtime "scripted", whose agents are lambdas of a test. A role's model picks its script. */
public final class ScriptedRuntime implements AgentRuntime {
  private final Map<String, Script> scripts = new ConcurrentHashMap<>();
  private final List<Call> calls = new CopyOnWriteArrayList<>();

  private final Set<String> missing = ConcurrentHashMap.newKeySet();
  private volatile boolean streams;
  private volatile Costs costs = Costs.MAY_BE_REPORTED;

  /** What an agent does in one turn. */
  public interface Script {
    TurnResult play(Call call) throws IOException;
  }

  /** One turn, with what a script needs to play it. */
  public record Call(
      AgentSpec spec, Turn turn, Consumer<AgentEvent> listener, CompletableFuture<Void> closed) {
    public String prompt() {
      return turn.prompt();
    }

    public Call write(String path, String text) throws IOException {
      Path file = spec.folder().resolve(path);
      Files.createDirectories(file.getParent());
      Files.writeString(file, text);
      return this;
    }

    /** Reports all that this turn has used so far. */
    public Call use(long tokens, double usd) {
      listener.accept(
          new AgentEvent.Used(TokenUsage.of(tokens, 0, 0, 0).costing(usd), spec.model(), true));
      return this;
    }

    public Call emit(AgentEvent event) {
      listener.accept(event);
      return this;
    }

    /** Reports tokens, and no cost. */
    public Call useUnpriced(long tokens) {
      return emit(new AgentEvent.Used(TokenUsage.of(tokens, 0, 0, 0), spec.model(), true));
    }

    public TurnResult fail(TurnResult.Failure failure, String detail) {
      return new TurnResult.Failed(failure, detail, null);
    }

    /** Ends the turn with a report, whose JSON is written with single quotes. */
    public TurnResult report(String json) {
      return answer("```rallish\n" + json.replace('\'', '"') + "\n```");
    }

    public TurnResult done(String summary) {
      return report("{'status':'done','summary':'" + summary + "'}");
    }

    public TurnResult answer(String message) {
      return new TurnResult.Finished(message, null, 0);
    }

    /** Works until the broker ends it. */
    public TurnResult hang() {
      closed.join();
      return new TurnResult.Failed(TurnResult.Failure.CRASHED, "It was closed.", null);
    }

    /** Waits for the test's signal, or until the broker ends it. */
    public Call after(CompletableFuture<?> signal) {
      CompletableFuture.anyOf(signal, closed).join();
      return this;
    }
  }

  void put(String name, Script script) {
    scripts.put(name, script);
  }

  /** The turns that this script has begun, oldest first. */
  public List<Call> calls(String name) {
    return calls.stream().filter(call -> name.equals(call.spec().model())).toList();
  }

  /** From now on, the agent with this script cannot start. */
  public void uninstall(String name) {
    missing.add(name);
  }

  /** From now on, the broker expects its agents to print as they work. */
  public void enableStreaming() {
    streams = true;
  }

  public void reportCosts(Costs how) {
    costs = how;
  }

  @Override
  public Optional<Obstacle> obstacle(AgentSpec spec) {
    return Optional.ofNullable(spec.model())
        .filter(missing::contains)
        .map(name -> new Obstacle(name + " is not installed", "Install it."));
  }

  @Override
  public boolean streams() {
    return streams;
  }

  @Override
  public Costs costs() {
    return costs;
  }

  @Override
  public String name() {
    return "scripted";
  }

  @Override
  public Agent open(AgentSpec spec) {
    var closed = new CompletableFuture<Void>();
    return new Agent() {
      @Override
      public TurnResult run(Turn turn, Consumer<AgentEvent> listener) {
        var call = new Call(spec, turn, listener, closed);
        calls.add(call);
        try {
          return scripts.get(spec.model()).play(call);
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
      }

      @Override
      public void close() {
        closed.complete(null);
      }
    };
  }
}
