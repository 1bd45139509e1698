package dev.rallish.contract;

import static java.util.Objects.requireNonNullElse;

import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The body of {@code POST /sessions/{id}/turn}: a live seat's report.
 *
 * @param turn given, it makes the request safe to send again
 */
public record TurnRequest(
    @Nullable String as,
    @Nullable Integer turn,
    @Nullable Usage usage,
    @Nullable String summary,
    Report.@Nullable Status status,
    Report.@Nullable Verdict verdict,
    @Nullable String handoffTo,
    @Nullable String scratch) {

  /** The report, with its texts passed through {@code clean}. */
  public Report report(UnaryOperator<String> clean) {
    return new Report(
        clean.apply(requireNonNullElse(summary, "")),
        requireNonNullElse(status, Report.Status.CONTINUE),
        verdict,
        handoffTo,
        scratch == null ? null : clean.apply(scratch));
  }
}
