package dev.rallish.contract;

import java.math.BigDecimal;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;

/**
 * Tokens and their cost.
 *
 * @param inputTokens uncached input
 * @param totalTokens uncached input + cache writes + output. It is calculated; if a given total is
 *     larger than the sum of its parts, the difference counts as input.
 * @param costUsd null when it is not known
 */
public record Usage(
    long inputTokens,
    long outputTokens,
    long cacheReadTokens,
    long cacheWriteTokens,
    long totalTokens,
    @Nullable BigDecimal costUsd,
    boolean estimated) {
  /** Far above any real count, and low enough that sums cannot overflow. */
  private static final long MAX_COUNT = 1_000_000_000_000_000L;

  private static final BigDecimal MAX_COST = BigDecimal.valueOf(MAX_COUNT);
  private static final int COST_DIGITS = 10;

  /** Nothing used, at no cost. */
  public static final Usage NONE = new Usage(0, 0, 0, 0, 0, BigDecimal.ZERO, false);

  public Usage {
    inputTokens = count("input_tokens", inputTokens);
    outputTokens = count("output_tokens", outputTokens);
    cacheReadTokens = count("cache_read_tokens", cacheReadTokens);
    cacheWriteTokens = count("cache_write_tokens", cacheWriteTokens);
    inputTokens =
        Math.max(inputTokens, count("total_tokens", totalTokens) - outputTokens - cacheWriteTokens);
    totalTokens = inputTokens + outputTokens + cacheWriteTokens;
    costUsd = costUsd == null ? null : cost(costUsd);
  }

  /** The sum. Its cost is known only if both costs are known. */
  public Usage plus(Usage other) {
    return new Usage(
        inputTokens + other.inputTokens,
        outputTokens + other.outputTokens,
        cacheReadTokens + other.cacheReadTokens,
        cacheWriteTokens + other.cacheWriteTokens,
        0,
        costUsd == null || other.costUsd == null ? null : costUsd.add(other.costUsd),
        estimated || other.estimated);
  }

  public Usage costing(@Nullable BigDecimal usd) {
    return new Usage(
        inputTokens, outputTokens, cacheReadTokens, cacheWriteTokens, 0, usd, estimated);
  }

  private static long count(String name, long count) {
    if (count < 0) {
      throw Refusal.invalid(name + " is " + count, "Usage cannot be negative.");
    }
    return Math.min(count, MAX_COUNT);
  }

  private static BigDecimal cost(BigDecimal usd) {
    if (usd.signum() < 0) {
      throw Refusal.invalid("cost_usd is " + usd, "Usage cannot be negative.");
    }
    // Compared first: rounding 1e-999999999 would take minutes.
    return usd.compareTo(BigDecimal.ONE.movePointLeft(COST_DIGITS)) < 0
        ? BigDecimal.ZERO
        : Budget.plain(usd.min(MAX_COST).setScale(COST_DIGITS, RoundingMode.HALF_UP));
  }
}
