package dev.rallish.adapters.warm;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.adapters.AgentEvent;
import dev.rallish.adapters.ToolPolicy;
import dev.rallish.adapters.TurnResult;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One CLI's protocol, for the life of one process. {@link WarmAgent} makes the calls one at a time,
 * and none may block.
 */
public interface Dialogue {

  /** Starts a turn. */
  void ask(String prompt);

  /** Handles one message from the CLI. Unknown ones are ignored. */
  void hear(JsonNode message);

  /**
   * Asks the CLI to end the turn, if that makes it report usage that would otherwise be lost.
   * Returns whether it asked.
   */
  boolean interrupt();

  /** The vendor's id of the conversation, once known. */
  @Nullable String conversation();

  /** What a dialogue can do. */
  interface Line {
    /** Sends a value to the CLI as a line of JSON. */
    void send(Object message);

    void emit(AgentEvent event);

    /** Applies a ruling: immediately, or when a person has answered. */
    default void decide(ToolPolicy.Ruling ruling, String call, Consumer<Boolean> answer) {
      Consumer<Boolean> deliver =
          granted -> {
            if (!granted) {
              emit(new AgentEvent.Denied(call));
            }
            answer.accept(granted);
          };
      if (ruling == ToolPolicy.Ruling.ASK) {
        emit(new AgentEvent.Approval(call, granted -> inTurn(() -> deliver.accept(granted))));
      } else {
        deliver.accept(ruling == ToolPolicy.Ruling.ALLOW);
      }
    }

    /**
     * Runs an action from another thread, never at the same time as another call to the dialogue.
     */
    default void inTurn(Runnable action) {
      action.run();
    }

    /** Ends the turn. After a failure the process is ended too. */
    void finish(TurnResult result);
  }
}
