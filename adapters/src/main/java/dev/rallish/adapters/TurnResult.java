package dev.rallish.adapters;

import org.jspecify.annotations.Nullable;

/** How a turn ended. Its usage has gone to the listener by then. */
public sealed interface TurnResult {

  /** The vendor's id under which this conversation can go on, if the agent remembers at all. */
  @Nullable String conversation();

  /**
   * The agent answered.
   *
   * @param contextTokens how large the conversation has grown, or 0 if that is not known
   */
  record Finished(String message, @Nullable String conversation, long contextTokens)
      implements TurnResult {}

  /**
   * The agent gave no answer.
   *
   * @param detail the cause and, where there is one, the fix
   */
  record Failed(Failure failure, String detail, @Nullable String conversation)
      implements TurnResult {}

  /** Why there is no answer. */
  enum Failure {
    NOT_INSTALLED,
    SIGNED_OUT,
    RATE_LIMITED,
    /** The conversation to go on with is gone or full; a new one may work. */
    CONVERSATION_LOST,
    /** The agent will not do it, so asking again is of no use. */
    REFUSED,
    /** Anything else, {@link Agent#close} included. */
    CRASHED
  }
}
