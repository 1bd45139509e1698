package dev.rallish.adapters;

import org.jspecify.annotations.Nullable;

/**
 * Tokens by kind. Counts come from other programs, so impossible values are clamped.
 *
 * @param input uncached input only
 * @param costUsd the vendor's own figure, or null where it gave none
 */
public record TokenUsage(
    long input,
    long output,
    long cacheRead,
    long cacheWrite,
    @Nullable Double costUsd,
    boolean estimated) {

  public static final TokenUsage NONE = of(0, 0, 0, 0);

  private static final long MAX_COUNT = 1_000_000_000_000L;
  private static final double MAX_COST_USD = 1e9;
  private static final int CHARS_PER_TOKEN = 4;

  public TokenUsage {
    input = Math.clamp(input, 0, MAX_COUNT);
    output = Math.clamp(output, 0, MAX_COUNT);
    cacheRead = Math.clamp(cacheRead, 0, MAX_COUNT);
    cacheWrite = Math.clamp(cacheWrite, 0, MAX_COUNT);
    costUsd = costUsd != null && costUsd >= 0 ? Math.min(costUsd, MAX_COST_USD) : null;
  }

  public static TokenUsage of(long input, long output, long cacheRead, long cacheWrite) {
    return new TokenUsage(input, output, cacheRead, cacheWrite, null, false);
  }

  /** A guess from the lengths of the texts, for an agent that reports nothing. */
  public static TokenUsage estimate(long promptChars, long replyChars) {
    return new TokenUsage(
        Math.ceilDiv(promptChars, CHARS_PER_TOKEN),
        Math.ceilDiv(replyChars, CHARS_PER_TOKEN),
        0,
        0,
        null,
        true);
  }

  /** The sum of the counts, with no cost. */
  public TokenUsage plus(TokenUsage other) {
    return of(
        input + other.input,
        output + other.output,
        cacheRead + other.cacheRead,
        cacheWrite + other.cacheWrite);
  }

  /** The difference of the counts, with no cost. */
  public TokenUsage minus(TokenUsage other) {
    return of(
        input - other.input,
        output - other.output,
        cacheRead - other.cacheRead,
        cacheWrite - other.cacheWrite);
  }

  /** The larger of each count, with no cost. Combines two reports about the same calls. */
  public TokenUsage max(TokenUsage other) {
    return of(
        Math.max(input, other.input),
        Math.max(output, other.output),
        Math.max(cacheRead, other.cacheRead),
        Math.max(cacheWrite, other.cacheWrite));
  }

  public TokenUsage costing(@Nullable Double usd) {
    return new TokenUsage(input, output, cacheRead, cacheWrite, usd, estimated);
  }

  /** The sum of all four kinds. For one model call, that is the size of the context after it. */
  public long all() {
    return input + output + cacheRead + cacheWrite;
  }
}
