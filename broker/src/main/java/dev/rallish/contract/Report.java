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

  /** What becomes of a decision if the branch that it was made on is rejected. */
  public enum Keep {
    /** It is dropped. */
    IF_MERGED,
    /** It is true in any case. */
    ALWAYS,
    /** It is research that is worth keeping. */
    RESEARCH
  }

  /** A reviewer's judgement of the tree. */
  public enum Verdict {
    APPROVE,
    REJECT
  }
}
