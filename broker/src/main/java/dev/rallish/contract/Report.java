package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/**
 * What a role says of its turn.
 *
 * @param handoffTo the role that should go next
 * @param scratch a note for the scratchpad
 */
public record Report(
    String summary,
    Status status,
    @Nullable Verdict verdict,
    @Nullable String handoffTo,
    @Nullable String scratch) {

  /** A report that says nothing but this. */
  public static Report of(String summary) {
    return new Report(summary, Status.CONTINUE, null, null, null);
  }

  /** Where the role thinks that the task stands. */
  public enum Status {
    CONTINUE,
    DONE,
    BLOCKED
  }

  /** A reviewer's judgement of the tree. */
  public enum Verdict {
    APPROVE,
    REJECT
  }
}
