package dev.rallish.api.http;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rallish.contract.Health;
import dev.rallish.contract.Json;
import dev.rallish.platform.text.Resources;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Describes the routes in OpenAPI 3.1. The operations are the lines of routes.txt, and the schemas
 * are the contract's records.
 */
final class OpenApi {
  private static final Pattern QUERY = Pattern.compile("(\\w+)(?::(\\w+))?(!)?");
  private static final Map<Class<?>, String> TYPES =
      Map.of(
          String.class,
          "string",
          int.class,
          "integer",
          Integer.class,
          "integer",
          long.class,
          "integer",
          Long.class,
          "integer",
          double.class,
          "number",
          BigDecimal.class,
          "number",
          boolean.class,
          "boolean",
          Boolean.class,
          "boolean");

  private final ObjectNode document = Json.MAPPER.createObjectNode();
  private final ObjectNode schemas = Json.MAPPER.createObjectNode();

  private OpenApi() {}

  static JsonNode document(Health daemon) {
    var api = new OpenApi();
    api.document
        .put("openapi", "3.1.0")
        .putObject("info")
        .put("title", "rallish")
        .put("version", daemon.version())
        .put(
            "description",
            "x-access says who may call an operation: anyone; a caller whom the gate admits; the owner, on the socket or at a signed-in page; or the socket alone.");
    api.document.putArray("servers").addObject().put("url", "http://127.0.0.1:" + daemon.port());
    api.document.putArray("security").addObject().putArray("token");
    lines().forEach(api::add);
    ObjectNode components = api.document.putObject("components").set("schemas", api.schemas);
    components
        .putObject("securitySchemes")
        .putObject("token")
        .put("type", "http")
        .put("scheme", "bearer");
    return api.document;
  }

  static List<List<String>> lines() {
    return Resources.text(OpenApi.class, "routes.txt")
        .lines()
        .filter(line -> !line.startsWith("#"))
        .map(line -> Arrays.stream(line.split("\\|", -1)).map(String::strip).toList())
        .toList();
  }

  private void add(List<String> line) {
    String[] route = line.getFirst().toLowerCase(Locale.ROOT).split(" ", 2);
    ObjectNode operation =
        document
            .withObjectProperty("paths")
            .withObjectProperty(route[1])
            .putObject(route[0])
            .put(
                "operationId",
                String.join("_", route).replaceAll("[\\W_]+", "_").replaceFirst("_$", ""))
            .put("summary", line.get(6))
            .put("x-access", line.get(1));
    if (line.get(1).equals("anyone")) {
      operation.putArray("security");
    }
    ArrayNode parameters = operation.putArray("parameters");
    if (route[1].contains("{id}")) {
      parameters
          .addObject()
          .put("name", "id")
          .put("in", "path")
          .put("required", true)
          .putObject("schema")
          .put("type", "string");
    }
    QUERY
        .matcher(line.get(2))
        .results()
        .forEach(
            query ->
                parameters
                    .addObject()
                    .put("name", query.group(1))
                    .put("in", "query")
                    .put("required", query.group(3) != null)
                    .putObject("schema")
                    .put("type", requireNonNullElse(query.group(2), "string")));
    if (!line.get(3).isEmpty()) {
      operation
          .putObject("requestBody")
          .set("content", content(line.get(3), "application/json", true));
    }
    ObjectNode responses = operation.putObject("responses");
    responses
        .putObject(line.get(4))
        .put("description", "Done")
        .set("content", content(line.get(5), "application/json", false));
    responses
        .putObject("default")
        .put("description", "A refusal")
        .set("content", content("Problem", "application/problem+json", false));
  }

  /** Of a media type, or of a record's name with or without brackets. */
  private ObjectNode content(String what, String mediaType, boolean sent) {
    ObjectNode content = Json.MAPPER.createObjectNode();
    if (what.contains("/")) {
      content.putObject(what);
      return content;
    }
    ObjectNode one =
        schemaOf(
            requireNonNull(
                Class.forName(
                    Json.class.getModule(),
                    Json.class.getPackageName() + "." + what.replace("[]", ""))),
            sent);
    content
        .putObject(mediaType)
        .set("schema", what.endsWith("[]") ? typed("array").set("items", one) : one);
    return content;
  }

  private static ObjectNode typed(String type) {
    return Json.MAPPER.createObjectNode().put("type", type);
  }

  private ObjectNode schemaOf(Type type, boolean sent) {
    if (type instanceof ParameterizedType generic) {
      Type[] of = generic.getActualTypeArguments();
      return of.length == 1
          ? typed("array").set("items", schemaOf(of[0], sent))
          : typed("object").set("additionalProperties", schemaOf(of[1], sent));
    }
    if (!(type instanceof Class<?> plain)) {
      return Json.MAPPER.createObjectNode();
    }
    if (plain.isEnum()) {
      return typed("string").set("enum", Json.MAPPER.valueToTree(plain.getEnumConstants()));
    }
    if (plain.equals(Instant.class) || plain.equals(LocalDate.class)) {
      return typed("string").put("format", plain.equals(Instant.class) ? "date-time" : "date");
    }
    return plain.isRecord() ? reference(plain, sent) : typed(requireNonNull(TYPES.get(plain)));
  }

  /** What is sent may leave any key out, and may have no other. An answer may gain keys. */
  private ObjectNode reference(Class<?> record, boolean sent) {
    String name =
        record.getName().substring(record.getPackageName().length() + 1).replace("$", "")
            + (sent ? "Input" : "");
    if (!schemas.has(name)) {
      ObjectNode schema = schemas.putObject(name).put("type", "object");
      describe(record, schema, sent);
      if (sent) {
        schema.put("additionalProperties", false);
      }
    }
    return Json.MAPPER.createObjectNode().put("$ref", "#/components/schemas/" + name);
  }

  private void describe(Class<?> record, ObjectNode schema, boolean sent) {
    for (RecordComponent component : record.getRecordComponents()) {
      if (component.getAccessor().isAnnotationPresent(JsonUnwrapped.class)) {
        describe(component.getType(), schema, sent);
        continue;
      }
      String key = component.getName().replaceAll("\\p{Lu}", "_$0").toLowerCase(Locale.ROOT);
      ObjectNode value = schemaOf(component.getGenericType(), sent);
      boolean nullable = component.getAnnotatedType().isAnnotationPresent(Nullable.class);
      schema
          .withObjectProperty("properties")
          .set(
              key,
              nullable
                  ? Json.MAPPER.valueToTree(Map.of("anyOf", List.of(value, typed("null"))))
                  : value);
      if (!sent && !nullable && !component.getAccessor().isAnnotationPresent(JsonInclude.class)) {
        schema.withArrayProperty("required").add(key);
      }
    }
  }
}
