package dev.rallish.adapters.claude;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.adapters.TokenUsage;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One turn's usage, as Claude Code reports it: call by call while it runs, and in full at the end.
 */
final class ClaudeUsage {
  private final Map<String, TokenUsage> byMessage = new HashMap<>();
  private TokenUsage streamed = TokenUsage.NONE;

  /** Records a usage report for one model call, and returns that call's usage so far. */
  TokenUsage recordCall(String messageId, JsonNode usage) {
    // Claude repeats a message's usage on each of its content blocks, with the output still
    // growing.
    TokenUsage before = byMessage.getOrDefault(messageId, TokenUsage.NONE);
    TokenUsage after = before.max(counts(usage));
    byMessage.put(messageId, after);
    streamed = streamed.plus(after.minus(before));
    return after;
  }

  TokenUsage soFar() {
    return streamed;
  }

  /**
   * The turn's final usage, which also covers sub-agents and compaction.
   *
   * @param costBefore the conversation's cost at the previous result, or null if that is not known
   */
  TokenUsage finalUsage(JsonNode result, @Nullable Double costBefore) {
    JsonNode byModel = result.path("model_usage_since_last_result");
    TokenUsage total = TokenUsage.NONE;
    double cost = 0;
    for (JsonNode model : byModel) {
      total =
          total.plus(
              TokenUsage.of(
                  model.path("inputTokens").asLong(),
                  model.path("outputTokens").asLong(),
                  model.path("cacheReadInputTokens").asLong(),
                  model.path("cacheCreationInputTokens").asLong()));
      cost += model.path("costUSD").asDouble();
    }
    total = total.max(counts(result.path("usage"))).max(streamed);
    if (!byModel.isEmpty()) {
      return total.costing(cost);
    }
    // Older versions give only the cost of the whole conversation.
    JsonNode cumulative = result.path("total_cost_usd");
    return cumulative.isNumber() && costBefore != null
        ? total.costing(cumulative.asDouble() - costBefore)
        : total;
  }

  private static TokenUsage counts(JsonNode usage) {
    return TokenUsage.of(
        usage.path("input_tokens").asLong(),
        usage.path("output_tokens").asLong(),
        usage.path("cache_read_input_tokens").asLong(),
        usage.path("cache_creation_input_tokens").asLong());
  }
}
