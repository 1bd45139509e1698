package dev.rallish.adapters.acp;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.adapters.TokenUsage;

/** One process's usage. ACP reports it only when a prompt ends, so until then it is estimated. */
final class AcpUsage {
  /**
   * A CLI's own instructions and tool descriptions, which no event shows. Kimi's are twice as long.
   */
  private static final long PREAMBLE_CHARS = 40_000;

  private final Vendor.Counting counting;
  private TokenUsage processTotal = TokenUsage.NONE;
  private TokenUsage finishedPrompts = TokenUsage.NONE;
  private boolean exact;
  private long readChars;
  private long earlierChars;
  private long resentChars;
  private long writtenChars;
  private int toolCalls;

  AcpUsage(Vendor.Counting counting) {
    this.counting = counting;
  }

  void startTurn() {
    finishedPrompts = TokenUsage.NONE;
    exact = true;
  }

  /** A turn has more than one prompt if the agent must be told to continue. */
  void startPrompt(String prompt) {
    earlierChars += readChars + writtenChars;
    resentChars = earlierChars;
    readChars = prompt.length() + (earlierChars == 0 ? PREAMBLE_CHARS : 0);
    writtenChars = 0;
    toolCalls = 0;
  }

  void wrote(int chars) {
    writtenChars += chars;
  }

  void called(int argumentChars, int resultChars) {
    writtenChars += argumentChars;
    resentChars += earlierChars + readChars + writtenChars;
    readChars += resultChars;
    toolCalls++;
  }

  TokenUsage soFar() {
    return marked(finishedPrompts.plus(estimate()), true);
  }

  /** The turn's usage, given the usage in a prompt's result, which may be missing. */
  TokenUsage finishPrompt(JsonNode usage) {
    long read = usage.path("cachedReadTokens").asLong();
    long written = usage.path("cachedWriteTokens").asLong();
    long input = usage.path("inputTokens").asLong();
    long output = usage.path("outputTokens").asLong();
    // If the total is just input plus output, the input includes the cached tokens.
    boolean inclusive =
        counting == Vendor.Counting.TURN
            || counting == Vendor.Counting.PROCESS
            || usage.path("totalTokens").asLong() == input + output;
    TokenUsage reported =
        TokenUsage.of(
            inclusive ? input - read - written : input,
            output
                + (counting == Vendor.Counting.PROCESS ? 0 : usage.path("thoughtTokens").asLong()),
            read,
            written);
    if (counting == Vendor.Counting.PROCESS && usage.isObject()) {
      TokenUsage before = processTotal;
      processTotal = reported;
      reported = reported.minus(before);
    }
    boolean complete =
        usage.isObject()
            && counting != Vendor.Counting.UNKNOWN
            && (counting != Vendor.Counting.LAST_CALL || (toolCalls == 0 && reported.all() > 0));
    finishedPrompts = finishedPrompts.plus(complete ? reported : reported.max(estimate()));
    exact &= complete;
    return marked(finishedPrompts, !exact);
  }

  /** Each model call resends all earlier text. That text is assumed to be cached. */
  private TokenUsage estimate() {
    return TokenUsage.estimate(readChars, writtenChars)
        .plus(TokenUsage.of(0, 0, TokenUsage.estimate(resentChars, 0).input(), 0));
  }

  private static TokenUsage marked(TokenUsage usage, boolean estimated) {
    return new TokenUsage(
        usage.input(), usage.output(), usage.cacheRead(), usage.cacheWrite(), null, estimated);
  }
}
