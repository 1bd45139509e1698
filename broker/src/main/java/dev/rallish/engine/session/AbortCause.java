package dev.rallish.engine.session;

/** Why an attempt at a turn ended without a report. */
public enum AbortCause {
  /** Stopped by a budget, a person, or the daemon's shutdown. The agent did not fail. */
  CUT_SHORT,
  CRASHED,
  TIMED_OUT,
  SILENT,
  CONTEXT_FULL,
  OVERLOADED,
  /**
   * A rate limit with a known reset time. The session falls back or waits before its next attempt.
   */
  LIMIT_REACHED,
  CONVERSATION_LOST,
  NOT_INSTALLED,
  SIGNED_OUT,
  REFUSED,
  RATE_LIMITED;

  private static final int ATTEMPTS = 3;

  /** Whether the same engine should try again after this many failures in a row. */
  boolean retryAfter(int failures) {
    return switch (this) {
      case CUT_SHORT, LIMIT_REACHED -> true;
      case CRASHED, TIMED_OUT, SILENT, CONTEXT_FULL, CONVERSATION_LOST -> failures < ATTEMPTS;
      // The CLI has already retried before it reports these.
      case RATE_LIMITED, OVERLOADED -> failures < ATTEMPTS - 1;
      case NOT_INSTALLED, REFUSED, SIGNED_OUT -> false;
    };
  }
}
