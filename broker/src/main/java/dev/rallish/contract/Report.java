package dev.rallish.contract;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a role says of its turn.
 *
 * @param handoffTo the role that should go next
 * @param scratch a note for the scratchpad
 * @param handoff what the next role is asked to do
 * @param delegate a question for a specialist, whose answer comes back to this role
 * @param decisions for the team to remember
 * @param learnings for the member to remember
 */
public record Report(
    String summary,
    Status status,
    @Nullable Verdict verdict,
    @Nullable String handoffTo,
    @Nullable String scratch,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Handoff handoff,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Question delegate,
    @JsonInclude(JsonInclude.Include.NON_EMPTY) List<Decision> decisions,
    @JsonInclude(JsonInclude.Include.NON_EMPTY) List<String> learnings) {

  public Report {
    decisions = requireNonNullElse(decisions, List.of());
    learnings = requireNonNullElse(learnings, List.of());
  }

  public Report(
      String summary,
      Status status,
      @Nullable Verdict verdict,
      @Nullable String handoffTo,
      @Nullable String scratch) {
    this(summary, status, verdict, handoffTo, scratch, null, null, List.of(), List.of());
  }

  /** The next role's part of the work, and the limits that it must keep to. */
  public record Handoff(@Nullable String task, @Nullable String constraints) {}

  /** A question for the specialist or adviser with this name. */
  public record Question(String to, String question) {}

  /** Something that is to hold for later sessions. */
  public record Decision(String what, @Nullable String why, Keep keep) {}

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
