package dev.rallish.repo.team.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.StrictJson;
import java.nio.file.Path;
import java.util.Optional;

/** A team's config.json. rallish never writes it, and ignores unknown keys. */
public record TeamConfig(Path file, JsonNode json) {
  private static final int DEFAULT_CONTEXT_KB = 32;
  private static final int MAX_CONTEXT_KB = 512;

  public static TeamConfig in(TeamFolder folder) {
    Path file = folder.path(TeamFolder.CONFIG);
    String text = folder.read(TeamFolder.CONFIG).filter(each -> !each.isBlank()).orElse("{}");
    JsonNode json =
        new StrictJson(
                file.toString(), "Write it as in {\"version\": 1, \"defaultModel\": \"NAME\"}.")
            .read(text.getBytes(UTF_8), ObjectNode.class);
    return new TeamConfig(file, json);
  }

  /** Returns the member's override, or else the team's default. Both override the charter. */
  public Optional<String> model(String member) {
    return override("agentModelOverrides", member)
        .or(() -> text("defaultModel", json.path("defaultModel")));
  }

  public Optional<String> runtime(String member) {
    return override("agentRuntimeOverrides", member)
        .or(() -> text("defaultRuntime", json.path("defaultRuntime")));
  }

  public int contextBytes() {
    JsonNode size = json.path("contextKb");
    if (size.isMissingNode() || size.isNull()) {
      return DEFAULT_CONTEXT_KB << 10;
    }
    if (size.asInt() < 1 || size.asDouble() > MAX_CONTEXT_KB || size.isBoolean()) {
      throw invalidValue("contextKb", "a number from 1 to " + MAX_CONTEXT_KB);
    }
    return size.asInt() << 10;
  }

  private Optional<String> override(String key, String member) {
    JsonNode overrides = json.path(key);
    if (!overrides.isObject() && !overrides.isMissingNode() && !overrides.isNull()) {
      throw invalidValue(key, "an object, with members' names as its keys");
    }
    return overrides.properties().stream()
        .filter(each -> Names.key(each.getKey()).equals(Names.key(member)))
        .findFirst()
        .flatMap(each -> text(key, each.getValue()));
  }

  private Optional<String> text(String key, JsonNode value) {
    if (!value.isTextual() && !value.isMissingNode() && !value.isNull()) {
      throw invalidValue(key, "a name in quotes");
    }
    return Optional.of(value.asText("").strip()).filter(text -> !text.matches("(?i)|auto"));
  }

  private Refusal invalidValue(String key, String form) {
    return Refusal.invalid(file + ": " + key + " has an invalid value", "Give " + form + ".");
  }
}
