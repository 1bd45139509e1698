package dev.rallish.contract;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a role reports about its turn.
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

  /** The next role's part of the work, and the constraints on that work. */
  public record Handoff(@Nullable String task, @Nullable String constraints) {}

  /** A question for the specialist or adviser with this name. */
  public record Question(String to, String question) {}

  /** A decision that also applies to later sessions. */
  public record Decision(String what, @Nullable String why, Keep keep) {}

  /** A report that has only a summary. */
  public static Report of(String summary) {
    return new Report(summary, Status.CONTINUE, null, null, null);
  }

  /** The state of the task, in the role's opinion. */
  public enum Status {
    CONTINUE,
    DONE,
    BLOCKED
  }

  /** What happens to a decision if the branch that it was made on is rejected. */
  public enum Keep {
    /** The decision is dropped. */
    IF_MERGED,
    /** The decision is kept, because it is true in any case. */
    ALWAYS,
    /** The decision is kept as useful research. */
    RESEARCH
  }

  /** A reviewer's judgement of the tree. */
  public enum Verdict {
    APPROVE,
    REJECT
  }
}
