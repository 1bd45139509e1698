package dev.rallish.api.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.contract.Json;
import dev.rallish.contract.Problem;
import dev.rallish.contract.Refusal;
import dev.rallish.engine.service.Caller;
import dev.rallish.engine.service.TextLimits;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.StrictJson;
import dev.rallish.platform.text.Words;
import io.helidon.http.HeaderNames;
import io.helidon.webserver.http.ServerRequest;
import io.helidon.webserver.http.ServerResponse;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** One request and its response, with the methods that routes need. */
record RouteExchange(ServerRequest request, ServerResponse response) {
  private static final StrictJson BODY =
      new StrictJson(
          "the body", "Send one JSON object, in UTF-8. See docs/http-api.md for its keys.");

  Caller caller() {
    return request.context().get(Caller.class).orElseThrow();
  }

  String id() {
    return request.path().pathParameters().get("id");
  }

  /** The value of a query parameter that this request's route declares. */
  <T> T get(QueryParameter<T> parameter) {
    Route route = request.context().get(Route.class).orElseThrow();
    if (!route.query().contains(parameter)) {
      throw new IllegalStateException(route.path() + " does not declare ?" + parameter.name());
    }
    return parameter.parser().apply(rawQuery(parameter.name()));
  }

  /** For A2A, whose parameters are declared by its own specification. */
  Optional<String> rawQuery(String name) {
    return request.query().first(name).asOptional();
  }

  int lastEventId() {
    return header("Last-Event-ID")
        .filter(value -> !value.isBlank())
        .map(value -> parseInt("Last-Event-ID", value))
        .orElse(0);
  }

  static int parseInt(String name, String value) {
    try {
      return Integer.parseInt(value.strip());
    } catch (NumberFormatException e) {
      throw Refusal.invalid(name + " is \"" + Clip.line(value, 40) + "\"", "Give a whole number.");
    }
  }

  Optional<String> header(String name) {
    return request.headers().value(HeaderNames.create(name));
  }

  byte[] bytes() throws IOException {
    boolean declaredTooLarge =
        request.headers().contentLength().orElse(0) > TextLimits.MAX_REQUEST_BYTES;
    byte[] bytes = declaredTooLarge || !request.content().hasEntity() ? new byte[0] : read();
    if (declaredTooLarge || bytes.length > TextLimits.MAX_REQUEST_BYTES) {
      throw new Refusal(
          Refusal.Kind.TOO_LARGE,
          "the request is larger than " + (TextLimits.MAX_REQUEST_BYTES >> 20) + " MB",
          "Put the long part in a file, and refer to the file.");
    }
    return bytes;
  }

  private byte[] read() throws IOException {
    try (InputStream in = request.content().inputStream()) {
      byte[] bytes = in.readNBytes(TextLimits.MAX_REQUEST_BYTES + 1);
      // A client that is still sending would not receive the error response.
      in.transferTo(OutputStream.nullOutputStream());
      return bytes;
    }
  }

  /** Parses the body. A missing body counts as an empty object. */
  <T> T body(Class<T> type) throws IOException {
    byte[] bytes = bytes();
    return BODY.read(bytes.length == 0 ? "{}".getBytes(UTF_8) : bytes, type);
  }

  static <T extends Enum<T>> T parseEnum(String name, String word, T[] all) {
    List<String> words = Arrays.stream(all).map(Json::word).toList();
    if (!words.contains(word)) {
      throw Refusal.invalid(
          name + " is \"" + Clip.line(word, 40) + "\"",
          "It can be " + Words.list(words, "or") + ".");
    }
    return all[words.indexOf(word)];
  }

  /** Answers with the status that the route declares. */
  void json(Object value) {
    send(response.status().code(), "application/json", Json.write(value));
  }

  void problem(Problem problem) {
    if (problem.status() == 401) {
      response.header("WWW-Authenticate", "Bearer");
    }
    send(problem.status(), "application/problem+json", Json.write(problem));
  }

  /** Starts a response of unknown length. */
  OutputStream stream(String contentType) {
    return response
        .header("Content-Type", contentType)
        .header("Cache-Control", "no-store")
        .outputStream();
  }

  void send(int status, String contentType, String json) {
    response.status(status).header("Content-Type", contentType).send((json + "\n").getBytes(UTF_8));
  }
}
