package dev.rallish.contract;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The body of {@code POST /sessions/{id}/turn}: a live seat's report.
 *
 * @param turn the turn's number. If it is given, the request is safe to send again
 * @param decisions a list, in which each item is a text or an object, as in an agent's report
 */
public record TurnRequest(
    @Nullable String as,
    @Nullable Integer turn,
    @Nullable Usage usage,
    @Nullable String summary,
    Report.@Nullable Status status,
    Report.@Nullable Verdict verdict,
    @Nullable String handoffTo,
    @Nullable String scratch,
    @JsonInclude(JsonInclude.Include.NON_NULL) Report.@Nullable Handoff handoff,
    @JsonInclude(JsonInclude.Include.NON_NULL) Report.@Nullable Question delegate,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable List<?> decisions,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable List<String> learnings) {

  public TurnRequest(
      @Nullable String as,
      @Nullable Integer turn,
      @Nullable Usage usage,
      @Nullable String summary,
      Report.@Nullable Status status,
      Report.@Nullable Verdict verdict,
      @Nullable String handoffTo,
      @Nullable String scratch) {
    this(as, turn, usage, summary, status, verdict, handoffTo, scratch, null, null, null, null);
  }

  /** A copy with decisions and learnings for the team to remember. */
  public TurnRequest remembering(@Nullable List<String> decided, @Nullable List<String> learnt) {
    return new TurnRequest(
        as, turn, usage, summary, status, verdict, handoffTo, scratch, handoff, delegate, decided,
        learnt);
  }

  /** The keys that every report has, with their texts passed through {@code clean}. */
  public Report report(UnaryOperator<String> clean) {
    return new Report(
        clean.apply(requireNonNullElse(summary, "")),
        requireNonNullElse(status, Report.Status.CONTINUE),
        verdict,
        handoffTo,
        scratch == null ? null : clean.apply(scratch));
  }
}
