package dev.rallish.engine.store;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.filter.FilteringParserDelegate;
import com.fasterxml.jackson.core.filter.JsonPointerBasedFilter;
import com.fasterxml.jackson.core.filter.TokenFilter;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rallish.contract.Json;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.session.Now;
import dev.rallish.platform.text.Clip;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** One line of a session's log. */
public record LogEntry(long seq, Now now, Event event) {
  /** The format that this version writes, and the newest that it reads. */
  static final int FORMAT = 1;

  private static final int BRIEF_MESSAGE_CHARS = 20_000;

  private static final Map<String, Class<?>> TYPES =
      Arrays.stream(Event.class.getPermittedSubclasses())
          .collect(Collectors.toUnmodifiableMap(LogEntry::typeOf, type -> type));

  /** The type of a line that {@link #parse} has accepted, without reading the rest of it. */
  public static String typeIn(String json) {
    try (JsonParser parser =
        new FilteringParserDelegate(
            Json.MAPPER.createParser(json),
            new JsonPointerBasedFilter("/type"),
            TokenFilter.Inclusion.ONLY_INCLUDE_ALL,
            false)) {
      parser.nextToken();
      return parser.getText();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A line without its prompt and its context, which are nearly all of a log's size. */
  public static String abbreviate(String json) {
    ObjectNode line = Json.read(json, ObjectNode.class).without("prompt");
    if (line.path("plan") instanceof ObjectNode plan) {
      plan.remove("context");
    }
    if (line.has("context")) {
      line.putArray("context");
    }
    if (line.has("message")) {
      line.put("message", Clip.head(line.path("message").asText(), BRIEF_MESSAGE_CHARS));
    }
    return Json.write(line);
  }

  public String toJson() {
    ObjectNode line =
        Json.MAPPER
            .createObjectNode()
            .put("v", FORMAT)
            .put("seq", seq)
            .put("at", now.at().toString())
            .put("type", typeOf(event.getClass()))
            .put("dt_ms", now.sinceLastEvent().toMillis());
    return Json.write(line.setAll(Json.MAPPER.<ObjectNode>valueToTree(event)));
  }

  /**
   * Reads a line.
   *
   * @throws IllegalArgumentException with the reason, if it is not an entry that this version knows
   */
  public static LogEntry parse(String json) {
    try {
      JsonNode line = Json.MAPPER.readTree(json);
      if (line.path("v").asInt() > FORMAT) {
        throw new NewerFormat(line.path("v").asInt());
      }
      Class<?> type = TYPES.get(line.path("type").asText());
      if (type == null) {
        throw new IllegalArgumentException("its type is not known");
      }
      var now =
          new Now(
              Instant.parse(line.path("at").asText()),
              Duration.ofMillis(line.path("dt_ms").asLong()));
      return new LogEntry(
          line.path("seq").asLong(), now, (Event) Json.MAPPER.treeToValue(line, type));
    } catch (JsonProcessingException | DateTimeException | NumberFormatException e) {
      throw new IllegalArgumentException("it is not a valid entry", e);
    }
  }

  /** Like {@link #parse}, for a client, which may be older than its daemon. */
  public static Optional<LogEntry> parseIfKnown(String json) {
    try {
      return Optional.of(parse(json));
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  private static String typeOf(Class<?> type) {
    return PropertyNamingStrategies.SnakeCaseStrategy.INSTANCE.translate(type.getSimpleName());
  }

  /** A line that a later version of rallish wrote. */
  static final class NewerFormat extends IllegalArgumentException {
    NewerFormat(int format) {
      super("it is in log format " + format + ", and this rallish reads up to " + FORMAT);
    }
  }
}
