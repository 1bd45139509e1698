package dev.rallish.api.http;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rallish.contract.Health;
import dev.rallish.contract.Json;
import dev.rallish.contract.Problem;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Describes the routes in OpenAPI 3.1. The schemas are the contract's records. */
final class OpenApi {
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

  static JsonNode document(List<Route> routes, Health daemon) {
    var api = new OpenApi();
    api.document
        .put("openapi", "3.1.0")
        .putObject("info")
        .put("title", "rallish")
        .put("version", daemon.version())
        .put(
            "description",
            "x-access says who may call an operation: anyone; an authenticated caller; the owner, on the socket or at a signed-in page; or only callers on the socket.");
    api.document.putArray("servers").addObject().put("url", "http://127.0.0.1:" + daemon.port());
    api.document.putArray("security").addObject().putArray("token");
    routes.forEach(api::add);
    ObjectNode components = api.document.putObject("components").set("schemas", api.schemas);
    components
        .putObject("securitySchemes")
        .putObject("token")
        .put("type", "http")
        .put("scheme", "bearer");
    return api.document;
  }

  private void add(Route route) {
    String method = route.method().text().toLowerCase(Locale.ROOT);
    String id = (method + "_" + route.path()).replaceAll("[\\W_]+", "_").replaceFirst("_$", "");
    ObjectNode operation =
        document
            .withObjectProperty("paths")
            .withObjectProperty(route.path())
            .putObject(method)
            .put("operationId", id)
            .put("summary", route.summary())
            .put("x-access", route.access().name().toLowerCase(Locale.ROOT));
    if (route.access() == RouteAccess.ANYONE) {
      operation.putArray("security");
    }
    ArrayNode parameters = operation.putArray("parameters");
    if (route.path().contains("{id}")) {
      parameters.add(parameter("id", "path", true, "string"));
    }
    for (QueryParameter<?> query : route.query()) {
      parameters.add(parameter(query.name(), "query", query.required(), query.type()));
    }
    BodyContent body = route.body();
    if (body != null) {
      operation.putObject("requestBody").set("content", content(body, "application/json", true));
    }
    ObjectNode responses = operation.putObject("responses");
    responses
        .putObject(String.valueOf(route.status()))
        .put("description", "Done")
        .set("content", content(route.responseBody(), "application/json", false));
    responses
        .putObject("default")
        .put("description", "An error")
        .set(
            "content",
            content(new BodyContent.One(Problem.class), "application/problem+json", false));
  }

  private static ObjectNode parameter(String name, String in, boolean required, String type) {
    return Json.MAPPER
        .createObjectNode()
        .put("name", name)
        .put("in", in)
        .put("required", required)
        .set("schema", typed(type));
  }

  private ObjectNode content(BodyContent what, String jsonType, boolean isRequest) {
    ObjectNode content = Json.MAPPER.createObjectNode();
    switch (what) {
      case BodyContent.Media media -> content.putObject(media.mediaType());
      case BodyContent.One one ->
          content.putObject(jsonType).set("schema", reference(one.type(), isRequest));
      case BodyContent.Many many ->
          content
              .putObject(jsonType)
              .set("schema", typed("array").set("items", reference(many.type(), isRequest)));
    }
    return content;
  }

  private static ObjectNode typed(String type) {
    return Json.MAPPER.createObjectNode().put("type", type);
  }

  private ObjectNode schemaOf(Type type, boolean isRequest) {
    if (type instanceof ParameterizedType generic) {
      Type[] of = generic.getActualTypeArguments();
      return of.length == 1
          ? typed("array").set("items", schemaOf(of[0], isRequest))
          : typed("object").set("additionalProperties", schemaOf(of[1], isRequest));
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
    return plain.isRecord() ? reference(plain, isRequest) : typed(requireNonNull(TYPES.get(plain)));
  }

  /**
   * A request may omit any key, and must not have unknown keys. A response may gain keys in later
   * versions.
   */
  private ObjectNode reference(Class<?> record, boolean isRequest) {
    String name =
        record.getName().substring(record.getPackageName().length() + 1).replace("$", "")
            + (isRequest ? "Input" : "");
    if (!schemas.has(name)) {
      ObjectNode schema = schemas.putObject(name).put("type", "object");
      describe(record, schema, isRequest);
      if (isRequest) {
        schema.put("additionalProperties", false);
      }
    }
    return Json.MAPPER.createObjectNode().put("$ref", "#/components/schemas/" + name);
  }

  private void describe(Class<?> record, ObjectNode schema, boolean isRequest) {
    for (RecordComponent component : record.getRecordComponents()) {
      if (component.getAccessor().isAnnotationPresent(JsonUnwrapped.class)) {
        describe(component.getType(), schema, isRequest);
        continue;
      }
      String key = component.getName().replaceAll("\\p{Lu}", "_$0").toLowerCase(Locale.ROOT);
      ObjectNode value = schemaOf(component.getGenericType(), isRequest);
      boolean nullable = component.getAnnotatedType().isAnnotationPresent(Nullable.class);
      schema
          .withObjectProperty("properties")
          .set(
              key,
              nullable
                  ? Json.MAPPER.valueToTree(Map.of("anyOf", List.of(value, typed("null"))))
                  : value);
      if (!isRequest
          && !nullable
          && !component.getAccessor().isAnnotationPresent(JsonInclude.class)) {
        schema.withArrayProperty("required").add(key);
      }
    }
  }
}
