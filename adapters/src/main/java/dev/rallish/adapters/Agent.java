package dev.rallish.adapters;

import java.util.function.Consumer;

/** One conversation with one agent. It may keep a process running between turns. */
public interface Agent extends AutoCloseable {

  /**
   * Runs one turn to its end. One thread calls this at a time.
   *
   * @param listener called from any thread, one event at a time, and not after this returns
   */
  TurnResult run(Turn turn, Consumer<AgentEvent> listener);

  /**
   * Ends the agent and every process that it started, and returns once they are gone. Any thread
   * may call this, more than once. A turn that is under way returns. It counts as finished only if
   * the agent had already finished it.
   */
  @Override
  void close();
}
