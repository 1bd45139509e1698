package dev.rallish.contract;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A summary of one day, made from the logs and the boards.
 *
 * @param blocked what has failed, or waits for other work
 * @param waiting what a person must answer, approve or resume
 * @param costUsd null unless the whole cost is known
 */
public record Standup(
    LocalDate day,
    List<Line> done,
    List<Line> underWay,
    List<Line> blocked,
    List<Line> waiting,
    List<Line> decisions,
    long totalTokens,
    @Nullable BigDecimal costUsd,
    BigDecimal knownCostUsd) {
  /**
   * One session, task, dispatch or decision.
   *
   * @param kind session, task or dispatch: what the id refers to
   */
  public record Line(
      String kind, String id, @Nullable String repo, String title, @Nullable String detail) {}
}
