package dev.rallish.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.exc.InvalidFormatException;
import com.fasterxml.jackson.databind.exc.UnrecognizedPropertyException;
import dev.rallish.contract.Json;
import dev.rallish.contract.Problem;
import dev.rallish.contract.Refusal;
import dev.rallish.service.Caller;
import dev.rallish.service.Limits;
import dev.rallish.text.Clip;
import dev.rallish.text.Words;
import io.helidon.http.HeaderNames;
import io.helidon.webserver.http.ServerRequest;
import io.helidon.webserver.http.ServerResponse;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One request and its response, in the routes' terms. */
record Exchange(ServerRequest request, ServerResponse response) {
  /** A key that is mistyped, such as a budget's, must not be silently dropped. */
  private static final ObjectMapper STRICT =
      Json.MAPPER
          .rebuild()
          .enable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .defaultSetterInfo(JsonSetter.Value.forContentNulls(Nulls.FAIL))
          .build();

  Caller caller() {
    return request.context().get(Caller.class).orElseThrow();
  }

  String id() {
    return request.path().pathParameters().get("id");
  }

  Optional<String> query(String name) {
    return request.query().first(name).asOptional();
  }

  boolean flag(String name, boolean otherwise) {
    return query(name).map(value -> !value.equals("false")).orElse(otherwise);
  }

  @Nullable Integer number(String name) {
    return query(name).map(value -> whole(name, value)).orElse(null);
  }

  int lastEventId() {
    return header("Last-Event-ID")
        .filter(value -> !value.isBlank())
        .map(value -> whole("Last-Event-ID", value))
        .orElse(0);
  }

  private static int whole(String name, String value) {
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
    boolean declared = request.headers().contentLength().orElse(0) > Limits.MAX_REQUEST_BYTES;
    byte[] bytes = declared || !request.content().hasEntity() ? new byte[0] : read();
    if (declared || bytes.length > Limits.MAX_REQUEST_BYTES) {
      throw new Refusal(
          Refusal.Kind.TOO_LARGE,
          "the request is larger than " + (Limits.MAX_REQUEST_BYTES >> 20) + " MB",
          "Put the long part in a file, and name the file.");
    }
    return bytes;
  }

  private byte[] read() throws IOException {
    try (InputStream in = request.content().inputStream()) {
      byte[] bytes = in.readNBytes(Limits.MAX_REQUEST_BYTES + 1);
      // A client that is still sending would not hear the refusal.
      in.transferTo(OutputStream.nullOutputStream());
      return bytes;
    }
  }

  /** The body. None at all counts as an empty object. */
  <T> T body(Class<T> type) throws IOException {
    byte[] bytes = bytes();
    try {
      T body = STRICT.readValue(bytes.length == 0 ? "{}".getBytes(UTF_8) : bytes, type);
      if (body != null) {
        return body;
      }
    } catch (JsonMappingException e) {
      throw refusal(e);
    } catch (IOException | NumberFormatException e) { // Said below.
    }
    throw Refusal.invalid("the body is not a JSON object", "Send one JSON object, in UTF-8.");
  }

  private static Refusal refusal(JsonMappingException e) {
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
    return Refusal.invalid(
        path.isEmpty()
            ? "the body is not a JSON object"
            : Clip.line(path, 100) + " does not have the right form",
        "See docs/http-api.md for what this route takes.");
  }

  void json(Object value) {
    json(200, value);
  }

  void json(int status, Object value) {
    send(status, "application/json", Json.write(value));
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
