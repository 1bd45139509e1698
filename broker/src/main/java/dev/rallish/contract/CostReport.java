package dev.rallish.contract;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The response of {@code GET /cost}.
 *
 * @param costUsd null unless the whole cost is known
 * @param notionalCostUsd the part of the known cost that was covered by a subscription
 * @param unpriced the models that need a price
 * @param entries empty unless the request asks for them
 */
public record CostReport(
    long totalTokens,
    @Nullable BigDecimal costUsd,
    BigDecimal knownCostUsd,
    BigDecimal notionalCostUsd,
    boolean estimated,
    List<String> unpriced,
    By by,
    List<Row> rows,
    List<LedgerEntry> entries) {
  /** What the rows are grouped by. */
  public enum By {
    ROLE,
    MODEL,
    DAY,
    PROJECT,
    LAYER,
    RUNTIME,
    SESSION,
    TASK
  }

  /** One group. A layer's tokens are estimated from its size, and it has no cost of its own. */
  public record Row(String key, int turns, @JsonUnwrapped Usage usage, BigDecimal knownCostUsd) {}
}
