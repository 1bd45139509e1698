package dev.rallish.contract;

/** The state of a task on the board. */
public enum TaskState {
  PENDING,
  READY,
  IN_PROGRESS,
  IN_REVIEW,
  DONE,
  NEEDS_HUMAN,
  BLOCKED,
  CANCELED;

  /** Whether the task no longer blocks other tasks. */
  public boolean finished() {
    return this == DONE || this == CANCELED;
  }

  /** Whether somebody is working on the task or reviewing it. */
  public boolean underWay() {
    return this == IN_PROGRESS || this == IN_REVIEW;
  }
}
