package dev.rallish.adapters;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** How a turn ended. The listener has already received its usage. */
public sealed interface TurnResult {

  /** The vendor's id for resuming this conversation, or null if the agent keeps no conversation. */
  @Nullable String conversation();

  /**
   * The agent answered.
   *
   * @param contextTokens how large the conversation has grown, or 0 if that is not known
   */
  record Finished(String message, @Nullable String conversation, long contextTokens)
      implements TurnResult {
    public Finished {
      contextTokens = Math.max(0, contextTokens);
    }
  }

  /**
   * The agent gave no answer.
   *
   * @param detail the cause and, where there is one, the fix
   * @param resetsAt when a rate limit ends, if the vendor says so
   */
  record Failed(
      Failure failure, String detail, @Nullable String conversation, @Nullable Instant resetsAt)
      implements TurnResult {
    public Failed(Failure failure, String detail, @Nullable String conversation) {
      this(failure, detail, conversation, null);
    }

    /** Adds this reset time, if the failure is a rate limit that has no reset time yet. */
    public Failed resetting(@Nullable Instant at) {
      return failure == Failure.RATE_LIMITED && resetsAt == null
          ? new Failed(failure, detail, conversation, at)
          : this;
    }
  }

  /** Why there is no answer. */
  enum Failure {
    NOT_INSTALLED,
    SIGNED_OUT,
    RATE_LIMITED,
    OVERLOADED,
    CONTEXT_FULL,
    /** The conversation to resume no longer exists; a new one may work. */
    CONVERSATION_LOST,
    /** The agent refuses the request, so a retry will not help. */
    REFUSED,
    /** Anything else, {@link Agent#close} included. */
    CRASHED
  }
}
