package dev.rallish.jobs.watch;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.Clip;
import dev.rallish.repo.team.files.TeamConfig;
import dev.rallish.repo.team.files.TeamFolder;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;

/**
 * The {@code watch} key of a team's config.json. The file comes with the repository and is not
 * trusted, so nothing in it can make a watch execute or publish.
 */
record WatchConfig(Path file, JsonNode json) {
  private static final Set<String> SETTINGS =
      Set.of("interval", "maxConcurrent", "label", "mention", "leaseMinutes", "timeout", "execute");

  static WatchConfig in(TeamFolder folder) {
    TeamConfig team = TeamConfig.in(folder);
    var config = new WatchConfig(team.file(), team.json().path("watch"));
    if (!config.json.isObject() && !config.json.isMissingNode() && !config.json.isNull()) {
      throw Refusal.invalid(
          team.file() + ": watch does not have the right form",
          "Give an object, as in {\"watch\": {\"interval\": 10}}.");
    }
    return config;
  }

  Duration interval() {
    return Duration.ofSeconds(Math.round(60 * number("interval", 10, 1, 10_080)));
  }

  int limit() {
    return (int) number("maxConcurrent", 1, 1, Watch.MAX_LIMIT);
  }

  Duration lease() {
    return Duration.ofSeconds(Math.round(60 * number("leaseMinutes", 30, 0.1, 1_440)));
  }

  String label() {
    return text("label", "squad");
  }

  String mention() {
    return text("mention", "@rallish");
  }

  /** An extension's own settings, if it is enabled. */
  Optional<JsonNode> settingsOf(String extension) {
    JsonNode value = json.path(extension);
    return value.isObject()
        ? Optional.of(value).filter(own -> own.path("enabled").asBoolean(true))
        : Optional.<JsonNode>of(Json.MAPPER.createObjectNode().put("enabled", true))
            .filter(_ -> value.asBoolean());
  }

  /** All settings that could tell an extension what to run. */
  String extensionSettings() {
    return json.properties().stream()
        .filter(each -> !SETTINGS.contains(each.getKey()))
        .map(each -> each.getKey() + each.getValue())
        .sorted()
        .collect(joining("\n"));
  }

  static boolean isSetting(String key) {
    return SETTINGS.contains(key);
  }

  private double number(String key, double defaultValue, double min, double max) {
    JsonNode value = json.path(key);
    double number =
        value.isMissingNode() || value.isNull()
            ? defaultValue
            : value.isBoolean() ? Double.NaN : value.asDouble(Double.NaN);
    if (Double.isNaN(number) || number < min || number > max) {
      throw Refusal.invalid(
          file + ": watch." + key + " is " + Clip.line(value.toString(), 40),
          "Give a number from "
              + BigDecimal.valueOf(min).stripTrailingZeros().toPlainString()
              + " to "
              + (long) max
              + ".");
    }
    return number;
  }

  private String text(String key, String defaultValue) {
    JsonNode value = json.path(key);
    if (value.isMissingNode() || value.isNull()) {
      return defaultValue;
    }
    if (!value.isTextual() || value.asText().isBlank()) {
      throw Refusal.invalid(
          file + ": watch." + key + " does not have the right form",
          "Give a word in quotes, such as \"" + defaultValue + "\".");
    }
    return value.asText().strip();
  }
}
