package dev.rallish.adapters.command;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rallish.adapters.AgentEvent;
import dev.rallish.adapters.TokenUsage;
import dev.rallish.adapters.process.Tail;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Splits one turn's stdout into usage lines and the message. */
final class CommandOutput {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final int MAX_MESSAGE_CHARS = 1 << 20;
  private static final int MAX_USAGE_LINE_CHARS = 4_096;

  /**
   * Until usage is reported, it is estimated at this interval, so that the budget stops endless
   * output.
   */
  private static final int ESTIMATE_EVERY_CHARS = 64 << 10;

  private final @Nullable String model;
  private final Consumer<AgentEvent> listener;
  private final Tail message = new Tail(MAX_MESSAGE_CHARS);
  private @Nullable TokenUsage reported;
  private double cost;
  private long chars;
  private boolean finished;
  private boolean inReport;
  private boolean endsInReport;

  CommandOutput(@Nullable String model, Consumer<AgentEvent> listener) {
    this.model = model;
    this.listener = listener;
  }

  synchronized void line(String line) {
    if (finished) {
      return;
    }

    Optional<TokenUsage> usage = usageIn(line);
    if (usage.isPresent()) {
      add(usage.get());
      return;
    }
    message.append(line);
    String stripped = line.strip();
    if (!stripped.isEmpty()) {
      endsInReport = inReport && stripped.endsWith("```");
      inReport = stripped.equals("```rallish") || (inReport && !endsInReport);
    }
    listener.accept(new AgentEvent.Text(line));
    long before = chars;
    chars += line.length();
    if (reported == null && chars / ESTIMATE_EVERY_CHARS > before / ESTIMATE_EVERY_CHARS) {
      listener.accept(new AgentEvent.Used(TokenUsage.estimate(0, chars), model, true));
    }
  }

  synchronized boolean endsInReport() {
    return endsInReport;
  }

  /** Whether a report has been opened and not closed. */
  synchronized boolean inReport() {
    return inReport;
  }

  /** Reports the final usage, and returns the message. */
  synchronized String finish(String prompt) {
    finished = true;
    if (reported == null && prompt.length() + chars > 0) {
      listener.accept(
          new AgentEvent.Used(TokenUsage.estimate(prompt.length(), chars), model, true));
    }
    return message.toString();
  }

  private void add(TokenUsage more) {
    cost += requireNonNullElse(more.costUsd(), 0.0);
    // A line's cost may cover all earlier lines, but the cost of later tokens is unknown.
    boolean priced =
        more.costUsd() != null
            || (more.all() == 0 && reported != null && reported.costUsd() != null);
    reported =
        requireNonNullElse(reported, TokenUsage.NONE).plus(more).costing(priced ? cost : null);
    listener.accept(new AgentEvent.Used(reported, model, true));
  }

  private static Optional<TokenUsage> usageIn(String line) {
    if (line.length() > MAX_USAGE_LINE_CHARS
        || !line.stripLeading().startsWith("{")
        || !line.contains("\"rallish\"")) {
      return Optional.empty();
    }
    try {
      JsonNode json = JSON.readTree(line);
      if (!json.path("rallish").asText().equals("usage")) {
        return Optional.empty();
      }
      JsonNode cost = json.path("cost_usd");
      return Optional.of(
          TokenUsage.of(
                  count(json, "input_tokens"),
                  count(json, "output_tokens"),
                  count(json, "cache_read_tokens"),
                  count(json, "cache_write_tokens"))
              .costing(cost.isNumber() ? cost.asDouble() : null));
    } catch (JsonProcessingException e) {
      return Optional.empty();
    }
  }

  /**
   * Reads the count as a double, so that a count too large for a long saturates and does not wrap.
   */
  private static long count(JsonNode json, String key) {
    return (long) json.path(key).asDouble();
  }
}
