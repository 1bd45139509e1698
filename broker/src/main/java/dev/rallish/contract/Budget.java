package dev.rallish.contract;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.math.BigDecimal;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A session's limits. A null limit is not set, and is left out of the JSON. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Budget(
    @Nullable Long maxTurns,
    @Nullable Long maxTokens,
    @Nullable BigDecimal maxCostUsd,
    @Nullable BigDecimal deadlineMinutes,
    @Nullable BigDecimal turnTimeoutMinutes) {
  private static final BigDecimal SMALLEST = new BigDecimal("0.000001");
  private static final BigDecimal LARGEST = new BigDecimal("100000000");

  public static final Budget NONE = new Budget(null, null, null, null, null);

  public Budget {
    requirePositive("max_turns", maxTurns);
    requirePositive("max_tokens", maxTokens);
    maxCostUsd = inRange("max_cost_usd", maxCostUsd);
    deadlineMinutes = inRange("deadline_minutes", deadlineMinutes);
    turnTimeoutMinutes = inRange("turn_timeout_minutes", turnTimeoutMinutes);
  }

  /** These limits, with the defaults for those that are not set. */
  public Budget over(Budget defaults) {
    return new Budget(
        maxTurns != null ? maxTurns : defaults.maxTurns,
        maxTokens != null ? maxTokens : defaults.maxTokens,
        maxCostUsd != null ? maxCostUsd : defaults.maxCostUsd,
        deadlineMinutes != null ? deadlineMinutes : defaults.deadlineMinutes,
        turnTimeoutMinutes != null ? turnTimeoutMinutes : defaults.turnTimeoutMinutes);
  }

  /** For each limit, the lower of this one and the other. */
  public Budget atMost(Budget other) {
    return new Budget(
        lower(maxTurns, other.maxTurns),
        lower(maxTokens, other.maxTokens),
        lower(maxCostUsd, other.maxCostUsd),
        lower(deadlineMinutes, other.deadlineMinutes),
        lower(turnTimeoutMinutes, other.turnTimeoutMinutes));
  }

  private static <T extends Comparable<T>> @Nullable T lower(@Nullable T one, @Nullable T other) {
    return one == null || (other != null && other.compareTo(one) < 0) ? other : one;
  }

  /** Decimal minutes as a duration, to the millisecond. */
  public static Duration duration(BigDecimal minutes) {
    return Duration.ofMillis(minutes.multiply(BigDecimal.valueOf(60_000)).longValue());
  }

  /** Normalizes a number, so that equal amounts give equal records: 60, not 60.0 or 6E+1. */
  static BigDecimal plain(BigDecimal number) {
    return new BigDecimal(number.stripTrailingZeros().toPlainString());
  }

  private static void requirePositive(String key, @Nullable Long value) {
    if (value != null && value <= 0) {
      throw Refusal.invalid(key + " is " + value, "A budget must be more than zero.");
    }
  }

  private static @Nullable BigDecimal inRange(String key, @Nullable BigDecimal value) {
    if (value != null && (value.compareTo(SMALLEST) < 0 || value.compareTo(LARGEST) > 0)) {
      throw Refusal.invalid(
          key + " is " + value,
          "A budget must be more than zero: from " + SMALLEST + " to " + LARGEST + ".");
    }
    return value == null ? null : plain(value);
  }
}
