package dev.rallish.repo.team.sharing;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;

/** Reads a JSON file that is shared with Squad, where unknown keys are no mistake. */
final class JsonText {
  static final int MAX_BYTES = 256 << 10;

  private JsonText() {}

  /** The error gives a place and no content, since the path may have been chosen by a stranger. */
  static JsonNode object(String text, String file, String form) {
    if (text.isBlank()) {
      throw Refusal.invalid(file + " is empty", form);
    }
    String where = "";
    try {
      JsonNode json =
          Json.MAPPER.reader().with(JsonParser.Feature.STRICT_DUPLICATE_DETECTION).readTree(text);
      if (json.isObject()) {
        return json;
      }
    } catch (JsonProcessingException e) {
      where = e.getLocation() == null ? "" : ":" + e.getLocation().getLineNr();
    } catch (NumberFormatException e) {
      // Said below.
    }
    throw Refusal.invalid(
        file + where + ": this is not a JSON object, or it has a key twice",
        "JSON has no comments, trailing commas or code fences. " + form);
  }

  /**
   * Empty if the key is missing or null. A list or an object stays JSON, and so is no valid word.
   */
  static String word(JsonNode object, String key) {
    JsonNode value = object.path(key);
    return value.isContainerNode() ? value.toString() : value.asText("").strip();
  }
}
