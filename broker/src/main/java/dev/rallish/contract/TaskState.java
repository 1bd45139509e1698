package dev.rallish.contract;

/** Where a task on the board stands. */
public enum TaskState {
  PENDING,
  READY,
  IN_PROGRESS,
  IN_REVIEW,
  DONE,
  NEEDS_HUMAN,
  BLOCKED,
  CANCELED;

  /** Whether it holds up nothing any more. */
  public boolean finished() {
    return this == DONE || this == CANCELED;
  }

  /** Whether somebody has it in hand. */
  public boolean underWay() {
    return this == IN_PROGRESS || this == IN_REVIEW;
  }
}
