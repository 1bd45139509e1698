package dev.rallish.api.a2a;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.googlecode.jsonrpc4j.JsonRpcMethod;
import dev.rallish.adapters.a2a.wire.Dialect;
import dev.rallish.adapters.a2a.wire.Encoder;
import dev.rallish.adapters.a2a.wire.Fault;
import dev.rallish.adapters.a2a.wire.Fields;
import dev.rallish.contract.Json;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import java.io.IOException;
import java.util.Arrays;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * The JSON-RPC 2.0 binding. jsonrpc4j handles ids, batches and notifications incorrectly, so this
 * class handles the envelope and passes jsonrpc4j one validated call at a time.
 */
final class JsonRpcBinding {
  private static final int MAX_BATCH = 100;
  private static final Set<String> METHODS = methods(_ -> true);
  private static final Set<String> STREAMING = methods(void.class::equals);

  private final Supplier<A2aOperations> operations;

  JsonRpcBinding(Supplier<A2aOperations> operations) {
    this.operations = operations;
  }

  private static Set<String> methods(Predicate<Class<?>> returning) {
    return Arrays.stream(RpcMethods.class.getMethods())
        .filter(
            method ->
                method.isAnnotationPresent(JsonRpcMethod.class)
                    && returning.test(method.getReturnType()))
        .map(method -> requireNonNull(method.getAnnotation(JsonRpcMethod.class)).value())
        .collect(Collectors.toUnmodifiableSet());
  }

  A2aResponse handle(byte[] body) throws IOException {
    JsonNode request;
    try {
      request = A2aErrors.parse(body);
    } catch (Fault e) {
      return new A2aResponse.Plain(200, error(NullNode.instance, e));
    }
    if (!request.isArray() || request.isEmpty() || request.size() > MAX_BATCH) {
      return handleOne(request, true);
    }
    ArrayNode replies = Json.MAPPER.createArrayNode();
    for (JsonNode each : request) {
      if (handleOne(each, false) instanceof A2aResponse.Plain(_, JsonNode reply)
          && !reply.isMissingNode()) {
        replies.add(reply);
      }
    }
    return replies.isEmpty() ? noContent() : new A2aResponse.Plain(200, replies);
  }

  private A2aResponse handleOne(JsonNode request, boolean alone) throws IOException {
    JsonNode id = request.path("id");
    boolean validId = id.isMissingNode() || id.isNull() || id.isTextual() || id.isNumber();
    String method = request.path("method").asText();
    if (!validId
        || !request.path("method").isTextual()
        || !"2.0".equals(request.path("jsonrpc").textValue())
        || (request.hasNonNull("params") && !request.get("params").isContainerNode())) {
      return new A2aResponse.Plain(
          200,
          error(
              validId && !id.isMissingNode() ? id : NullNode.instance,
              new Fault(
                  Fault.Kind.INVALID_REQUEST,
                  "A request is an object with \"jsonrpc\": \"2.0\", a method, params and an id. A batch has 1 to "
                      + MAX_BATCH
                      + " requests.")));
    }
    try {
      if (STREAMING.contains(method) && !alone) {
        throw new Fault(Fault.Kind.UNSUPPORTED_OPERATION, "A stream cannot be part of a batch.");
      }
      var methods = new RpcMethods(operations.get());
      JsonNode result =
          dispatch(
              methods,
              method,
              request.hasNonNull("params") ? request.get("params") : Encoder.object());
      return id.isMissingNode()
          ? noContent()
          : methods
              .updateStream()
              .<A2aResponse>map(
                  updateStream ->
                      new A2aResponse.Streamed(
                          updateStream.wrapped(event -> reply(id, "result", event))))
              .orElseGet(() -> new A2aResponse.Plain(200, reply(id, "result", result)));
    } catch (Fault e) {
      boolean streamOf03 =
          alone && (method.equals(Dialect.V03.stream) || method.equals("tasks/resubscribe"));
      return id.isMissingNode()
          ? noContent()
          : streamOf03
              ? new A2aResponse.StreamedError(error(id, e))
              : new A2aResponse.Plain(200, error(id, e));
    }
  }

  private static JsonNode dispatch(RpcMethods methods, String method, JsonNode params)
      throws IOException {
    if (!METHODS.contains(method)) {
      throw new Fault(
          Fault.Kind.METHOD_NOT_FOUND,
          ("There is no method \""
                  + Clip.line(method, 60)
                  + "\". "
                  + Words.didYouMean(method, METHODS))
              .strip());
    }
    return JsonRpcDispatcher.call(methods, method, Fields.of(params, "params"));
  }

  private static A2aResponse noContent() {
    return new A2aResponse.Plain(204, MissingNode.getInstance());
  }

  private static JsonNode error(JsonNode id, Fault fault) {
    return reply(
        id,
        "error",
        Encoder.object().put("code", fault.kind().code).put("message", fault.getMessage()));
  }

  private static JsonNode reply(JsonNode id, String key, JsonNode value) {
    return Encoder.object().put("jsonrpc", "2.0").<ObjectNode>set("id", id).set(key, value);
  }
}
