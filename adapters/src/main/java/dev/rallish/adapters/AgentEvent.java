package dev.rallish.adapters;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What an agent does during a turn. More kinds may be added, so a switch over them needs a default
 * case.
 */
public interface AgentEvent {

  /** A piece of the agent's text. */
  record Text(String text) implements AgentEvent {}

  /** A tool call, described in one line for the user. */
  record Tool(String call) implements AgentEvent {}

  /** A tool call that the agent's permissions or sandbox stopped. */
  record Denied(String call) implements AgentEvent {}

  /** A tool call that waits for a person. Any thread may give the answer, once. */
  record Approval(String call, Consumer<Boolean> answer) implements AgentEvent {}

  /** Something that the user should know, such as a retry. */
  record Notice(String text) implements AgentEvent {}

  /**
   * The turn's total usage so far. It replaces the turn's earlier figures.
   *
   * @param model the model that the vendor says it ran
   * @param mayBeLast false if the agent will certainly use more in this turn
   */
  record Used(TokenUsage usage, @Nullable String model, boolean mayBeLast) implements AgentEvent {}
}
