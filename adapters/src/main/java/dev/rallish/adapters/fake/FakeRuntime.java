package dev.rallish.adapters.fake;

import dev.rallish.adapters.Agent;
import dev.rallish.adapters.AgentEvent;
import dev.rallish.adapters.AgentRuntime;
import dev.rallish.adapters.AgentSpec;
import dev.rallish.adapters.TokenUsage;
import dev.rallish.adapters.Turn;
import dev.rallish.adapters.TurnResult;
import java.util.function.Consumer;

/** Answers at once with a line that names the turn. It edits nothing and is never done. */
public final class FakeRuntime implements AgentRuntime {
  private static final TokenUsage PER_TURN = TokenUsage.of(100, 20, 0, 0).costing(0.0);

  @Override
  public String name() {
    return "fake";
  }

  @Override
  public Agent open(AgentSpec spec) {
    return new Agent() {
      @Override
      public TurnResult run(Turn turn, Consumer<AgentEvent> listener) {
        String message = "Fake turn " + turn.number() + ": no model ran.";
        listener.accept(new AgentEvent.Text(message + "\n"));
        listener.accept(new AgentEvent.Used(PER_TURN, spec.model(), true));
        return new TurnResult.Finished(message, null, 0);
      }

      @Override
      public void close() {}
    };
  }
}
