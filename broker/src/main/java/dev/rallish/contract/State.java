package dev.rallish.contract;

/** Where a session stands. */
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
