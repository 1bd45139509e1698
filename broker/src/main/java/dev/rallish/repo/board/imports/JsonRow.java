package dev.rallish.repo.board.imports;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** One object from a file of JSON lines, with its position. */
record JsonRow(String file, int line, JsonNode json) {
  /** An incomplete last line, left by a crash, is ignored, as ergo and beads do. */
  static List<JsonRow> all(String file, String text, Omissions omissions) {
    List<String> lines = text.lines().toList();
    var rows = new ArrayList<JsonRow>();
    for (int i = 0; i < lines.size(); i++) {
      try {
        JsonNode json = Json.MAPPER.readTree(lines.get(i));
        if (!json.isMissingNode()) {
          rows.add(new JsonRow(file, i + 1, json).requireObject());
        }
      } catch (JsonProcessingException | NumberFormatException e) {
        if (rows.isEmpty() || i + 1 < lines.size() || text.endsWith("\n")) {
          throw new JsonRow(file, i + 1, Json.MAPPER.nullNode())
              .error("this is not a line of JSON");
        }
        omissions.add("a last line that is cut short", "line " + (i + 1));
      }
    }
    return rows;
  }

  private JsonRow requireObject() {
    if (!json.isObject()) {
      throw error("this is not a JSON object");
    }
    return this;
  }

  JsonRow inner(String key) {
    return new JsonRow(file, line, json.path(key));
  }

  List<JsonRow> each(String key) {
    JsonNode list = json.path(key);
    if (!list.isArray() && json.hasNonNull(key)) {
      throw error("\"" + key + "\" is not a list");
    }
    return list.valueStream().map(each -> new JsonRow(file, line, each)).toList();
  }

  /** Empty if it is missing. */
  String text(String key) {
    JsonNode value = json.path(key);
    if (value.isContainerNode()) {
      throw error("\"" + key + "\" is not text");
    }
    return value.isNull() ? "" : value.asText();
  }

  String word(String key) {
    return text(key).strip().toLowerCase(Locale.ROOT);
  }

  String required(String key) {
    String text = text(key);
    if (text.isBlank()) {
      throw error("\"" + key + "\" is missing");
    }
    return text;
  }

  /** A time with no zone is taken as UTC. */
  Instant time(String key, Instant otherwise) {
    String text = text(key).strip().replace(' ', 'T');
    try {
      TemporalAccessor time = text.isEmpty() ? null : DateTimeFormatter.ISO_DATE_TIME.parse(text);
      return time == null
          ? otherwise
          : time.isSupported(ChronoField.OFFSET_SECONDS)
              ? Instant.from(time)
              : LocalDateTime.from(time).toInstant(ZoneOffset.UTC);
    } catch (DateTimeException e) {
      throw error("\"" + key + "\" is not a time");
    }
  }

  /** Whether two times are equal, or both come from {@link #placeholderTime}. */
  static boolean sameTime(Instant one, Instant other) {
    Instant placeholderLimit = Instant.EPOCH.plus(Duration.ofDays(365));
    return one.equals(other)
        || (one.isBefore(placeholderLimit) && other.isBefore(placeholderLimit));
  }

  /** A substitute for a missing time, which keeps the order of the lines. */
  Instant placeholderTime() {
    return Instant.EPOCH.plusSeconds(line);
  }

  Refusal error(String what) {
    return Refusal.invalid(
        file + ":" + line + ": " + what,
        "Nothing was imported. Fix the line, or give ergo's event log or beads' issues.jsonl.");
  }
}
