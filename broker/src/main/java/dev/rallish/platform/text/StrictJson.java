package dev.rallish.platform.text;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.exc.InvalidFormatException;
import com.fasterxml.jackson.databind.exc.UnrecognizedPropertyException;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Reads JSON that people and agents write. A key that is mistyped must not be silently dropped.
 *
 * @param name the name of the text in errors
 * @param formatHint the hint for a text that has the wrong form
 */
public record StrictJson(String name, String formatHint) {
  private static final ObjectMapper STRICT =
      Json.MAPPER
          .rebuild()
          .enable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .defaultSetterInfo(JsonSetter.Value.forContentNulls(Nulls.FAIL))
          .build();

  public <T> T read(byte[] bytes, Class<T> type) {
    try {
      T value = STRICT.readValue(bytes, type);
      if (value != null) {
        return value;
      }
    } catch (JsonProcessingException e) {
      throw e instanceof JsonMappingException mapping
              && !(e.getCause() instanceof JsonParseException)
          ? refusal(mapping)
          : notAnObject(e.getLocation());
    } catch (IOException | NumberFormatException e) {
      // Reported below.
    }
    throw notAnObject(null);
  }

  private Refusal notAnObject(@Nullable JsonLocation at) {
    return Refusal.invalid(
        name
            + " is not a JSON object"
            + (at == null || at.getLineNr() < 2 ? "" : ": see line " + at.getLineNr()),
        formatHint);
  }

  private Refusal refusal(JsonMappingException e) {
    if (e.getCause() instanceof Refusal refusal) {
      return refusal;
    }
    if (e instanceof UnrecognizedPropertyException unknown) {
      List<String> keys =
          unknown.getKnownPropertyIds().stream().map(String::valueOf).sorted().toList();
      return Refusal.invalid(
          "unknown key \"" + Clip.line(unknown.getPropertyName(), 60) + "\"",
          Words.didYouMean(unknown.getPropertyName(), keys)
              + "The keys here are "
              + Words.list(keys, "and")
              + ".");
    }
    String path =
        e.getPath().stream()
            .map(JsonMappingException.Reference::getFieldName)
            .filter(Objects::nonNull)
            .collect(joining("."));
    if (e instanceof InvalidFormatException wrong && wrong.getTargetType().isEnum()) {
      List<String> words =
          Arrays.stream(wrong.getTargetType().getEnumConstants())
              .map(each -> Json.word((Enum<?>) each))
              .toList();
      return Refusal.invalid(
          path + " is \"" + Clip.line(String.valueOf(wrong.getValue()), 60) + "\"",
          "It can be " + Words.list(words, "or") + ".");
    }
    return path.isEmpty()
        ? notAnObject(null)
        : Refusal.invalid(Clip.line(path, 100) + " does not have the right form", formatHint);
  }
}
