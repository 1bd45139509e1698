package dev.rallish.api.a2a;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rallish.adapters.a2a.wire.Dialect;
import dev.rallish.adapters.a2a.wire.Encoder;
import dev.rallish.adapters.a2a.wire.Fault;
import dev.rallish.adapters.a2a.wire.Fields;
import java.io.IOException;
import java.net.URLDecoder;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The HTTP+JSON binding of 1.0. */
final class RestBinding {
  private static final Pattern TASK =
      Pattern.compile("/tasks/([^/]+?)(:cancel|:subscribe|/pushNotificationConfigs(?:/([^/]+))?)?");

  private final Supplier<A2aOperations> operations;

  RestBinding(Supplier<A2aOperations> operations) {
    this.operations = operations;
  }

  /**
   * Answers a request.
   *
   * @param path relative to the endpoint, and not yet decoded
   */
  A2aResponse handle(String method, String path, Map<String, String> query, byte[] body) {
    try {
      ObjectNode params =
          body.length == 0
              ? Encoder.object()
              : (ObjectNode) Fields.of(A2aErrors.parse(body), "The body").node();
      query.forEach((name, value) -> Encoder.putIfGiven(params, name, value));
      Matcher task = TASK.matcher(path);
      if (!task.matches()) {
        return route(method + " " + path, new Fields(params));
      }
      String rest = requireNonNullElse(task.group(2), "");
      boolean push = rest.startsWith("/");
      params.put(push ? "taskId" : "id", decoded(task.group(1)));
      if (task.group(3) != null) {
        params.put("id", decoded(task.group(3)));
      }
      return route(
          method + " task" + (task.group(3) != null ? "/config" : rest), new Fields(params));
    } catch (IOException | InterruptedException | RuntimeException e) {
      return error(A2aErrors.of(e));
    }
  }

  private A2aResponse route(String route, Fields params) throws IOException, InterruptedException {
    A2aOperations service = operations.get();
    Dialect v1 = Dialect.V1;
    return switch (route) {
      case "POST /message:send" -> plain(service.send(v1, params));
      case "POST /message:stream" -> new A2aResponse.Streamed(service.stream(v1, params));
      case "GET /tasks" -> plain(service.list(params));
      case "GET /extendedAgentCard" -> plain(service.extendedCard(v1));
      case "GET task" -> plain(service.get(v1, params));
      case "POST task:cancel" -> plain(service.cancel(v1, params));
      // The specification's text says POST, but its proto file says GET.
      case "POST task:subscribe", "GET task:subscribe" ->
          new A2aResponse.Streamed(service.subscribe(v1, params));
      case "POST task/pushNotificationConfigs" -> plain(service.setPush(v1, params));
      case "GET task/pushNotificationConfigs" -> plain(service.listPush(v1, params));
      case "GET task/config" -> plain(service.getPush(v1, params));
      case "DELETE task/config" -> plain(service.deletePush(v1, params));
      default ->
          throw new Fault(
              Fault.Kind.METHOD_NOT_FOUND,
              "There is no such route. For JSON-RPC, send a POST to the endpoint itself.");
    };
  }

  private static String decoded(String segment) {
    try {
      return URLDecoder.decode(segment.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException e) {
      throw Fault.invalid("An id in the path is not percent-encoded properly.");
    }
  }

  private static A2aResponse plain(JsonNode body) {
    return new A2aResponse.Plain(200, body);
  }

  private static A2aResponse error(Fault fault) {
    ObjectNode body = Encoder.object();
    body.putObject("error")
        .put("code", fault.kind().httpStatus)
        .put("status", fault.kind().status)
        .put("message", fault.getMessage())
        .putArray("details")
        .addObject()
        .put("@type", "type.googleapis.com/google.rpc.ErrorInfo")
        .put("reason", fault.kind().name())
        .put("domain", "a2a-protocol.org");
    return new A2aResponse.Plain(fault.kind().httpStatus, body);
  }
}
