package dev.rallish.contract;

import static java.util.Objects.requireNonNullElse;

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

  public Report report() {
    return new Report(
        requireNonNullElse(summary, ""),
        requireNonNullElse(status, Report.Status.CONTINUE),
        verdict,
        handoffTo,
        scratch);
  }
}
