package dev.rallish.adapters.a2a.wire;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Typed fields of a JSON object. Null counts as absent, and a wrong type throws a {@link Fault}.
 */
public record Fields(JsonNode node) {
  private static final int MAX_ID_CHARS = 256;

  public static Fields of(JsonNode node, String what) {
    if (!node.isObject()) {
      throw Fault.invalid(
          what + (node.isMissingNode() || node.isNull() ? " is missing." : " must be an object."));
    }
    return new Fields(node);
  }

  public boolean has(String key) {
    return node.hasNonNull(key);
  }

  public Fields require(String key) {
    return of(node.path(key), key);
  }

  /** An object that may be left out, in which case it has no fields. */
  public Fields object(String key) {
    return has(key) ? require(key) : new Fields(MissingNode.getInstance());
  }

  public @Nullable String text(String key) {
    return has(key) ? typed(key, JsonNode::isTextual, "a string").asText() : null;
  }

  /** An identifier, which is empty if it is left out. */
  public String id(String key) {
    String id = requireNonNullElse(text(key), "");
    if (id.length() > MAX_ID_CHARS) {
      throw Fault.invalid(key + " is longer than " + MAX_ID_CHARS + " characters.");
    }
    return id;
  }

  public String requireId(String key) {
    if (id(key).isEmpty()) {
      throw Fault.invalid(key + " is missing.");
    }
    return id(key);
  }

  /** A number of zero or more. Protobuf's JSON and a query may write it as a string. */
  public @Nullable Integer count(String key) {
    return has(key)
        ? Integer.valueOf(
            typed(
                    key,
                    value -> value.asText().matches("\\d{1,9}"),
                    "a whole number of zero or more")
                .asText())
        : null;
  }

  public boolean flag(String key, boolean otherwise) {
    return has(key)
        ? typed(key, value -> value.asText().matches("true|false"), "true or false").asBoolean()
        : otherwise;
  }

  public List<JsonNode> list(String key) {
    return has(key) ? typed(key, JsonNode::isArray, "an array").valueStream().toList() : List.of();
  }

  private JsonNode typed(String key, Predicate<JsonNode> fits, String type) {
    if (!fits.test(node.get(key))) {
      throw Fault.invalid(key + " must be " + type + ".");
    }
    return node.get(key);
  }
}
