package dev.rallish.adapters.codex;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.adapters.TokenUsage;
import java.util.HashMap;
import java.util.Map;

/**
 * Usage as the app-server reports it, in two ways. Running totals per thread always come, but only
 * once a call's tool has run. Raw events come as each call ends, but not on a resumed thread.
 */
final class CodexUsage {
  private final Map<String, TokenUsage> totalByThread = new HashMap<>();
  private TokenUsage fromTotals = TokenUsage.NONE;
  private TokenUsage fromRawEvents = TokenUsage.NONE;

  void startTurn() {
    fromTotals = TokenUsage.NONE;
    fromRawEvents = TokenUsage.NONE;
  }

  /** Records a total from before this turn, which a resumed thread reports again. */
  void baseline(String thread, JsonNode tokenUsage) {
    totalByThread.put(thread, counts(tokenUsage.path("total")));
  }

  void total(String thread, JsonNode tokenUsage) {
    TokenUsage total = counts(tokenUsage.path("total"));
    TokenUsage before = totalByThread.put(thread, total);
    fromTotals =
        fromTotals.plus(before == null ? counts(tokenUsage.path("last")) : total.minus(before));
  }

  void call(JsonNode usage) {
    fromRawEvents = fromRawEvents.plus(counts(usage));
  }

  TokenUsage soFar() {
    return fromTotals.max(fromRawEvents);
  }

  /** Codex counts both kinds of cached tokens as input too. */
  private static TokenUsage counts(JsonNode usage) {
    long cacheRead = usage.path("cachedInputTokens").asLong();
    long cacheWrite = usage.path("cacheWriteInputTokens").asLong();
    return TokenUsage.of(
        usage.path("inputTokens").asLong() - cacheRead - cacheWrite,
        usage.path("outputTokens").asLong(),
        cacheRead,
        cacheWrite);
  }
}
