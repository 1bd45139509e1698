package dev.rallish.repo.team.sharing;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;

/** Reads a JSON file that is shared with Squad. Unknown keys are allowed. */
final class LenientJson {
  static final int MAX_BYTES = 256 << 10;

  private LenientJson() {}

  /**
   * The error gives a position but no content, because an untrusted file may have chosen the path.
   */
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
      // Reported below.
    }
    throw Refusal.invalid(
        file + where + ": this is not a JSON object, or it has a duplicate key",
        "JSON does not allow comments, trailing commas or code fences. " + form);
  }

  /**
   * Returns an empty string if the key is missing or null. A list or an object is returned as JSON,
   * so it fails later validation.
   */
  static String stringField(JsonNode object, String key) {
    JsonNode value = object.path(key);
    return value.isContainerNode() ? value.toString() : value.asText("").strip();
  }
}
