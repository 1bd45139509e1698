package dev.rallish.contract;

/** The state of a session. */
public enum State {
  RUNNING,
  COMPLETED,
  EXHAUSTED,
  NEEDS_HUMAN,
  INTERRUPTED,
  FAILED,
  CANCELED;

  public boolean resumable() {
    return switch (this) {
      case EXHAUSTED, NEEDS_HUMAN, INTERRUPTED, FAILED -> true;
      case RUNNING, COMPLETED, CANCELED -> false;
    };
  }
}
