package dev.rallish.cli.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.adapters.sse.ServerEvent;
import dev.rallish.contract.Json;
import dev.rallish.contract.Problem;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.RunNews;
import dev.rallish.platform.text.Clip;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.config.Http1Config;
import org.apache.hc.core5.http.impl.io.DefaultBHttpClientConnection;
import org.apache.hc.core5.http.io.entity.ByteArrayEntity;
import org.apache.hc.core5.http.message.BasicClassicHttpRequest;
import org.jspecify.annotations.Nullable;

/**
 * HTTP to one endpoint, with a connection per request. An error status becomes a {@link Refusal}.
 */
record DaemonHttp(DaemonEndpoint endpoint) {
  /** Starting a session checkpoints its repository, which may be huge. */
  static final Duration REQUEST_TIMEOUT = Duration.ofMinutes(30);

  /** A stream has a heartbeat every 15 seconds. */
  static final Duration STREAM_TIMEOUT = Duration.ofMinutes(2);

  static String encoded(String value) {
    return URLEncoder.encode(value, UTF_8).replace("+", "%20");
  }

  /** Passes a stream's progress events to the listener, and returns the stream's final value. */
  <T> T follow(String path, Consumer<RunNews> listener, Class<T> end) throws IOException {
    var ends = new ArrayList<T>();
    Predicate<ServerEvent> onEvent =
        event -> {
          if (event.name().equals("end")) {
            ends.add(Json.read(event.data(), end));
          } else if (event.name().equals("news")) {
            listener.accept(Json.read(event.data(), RunNews.class));
          }
          return ends.isEmpty();
        };
    exchange(
        "GET", path, null, Map.of(), STREAM_TIMEOUT, body -> ServerEvent.readAll(body, onEvent));
    return ends.stream().findFirst().orElseThrow(() -> new EOFException("its stream ended early"));
  }

  interface BodyReader<T> {
    T read(InputStream body) throws IOException;
  }

  <T> T get(String path, Class<T> type) throws IOException {
    return exchange(
        "GET", path, null, Map.of(), REQUEST_TIMEOUT, body -> Json.MAPPER.readValue(body, type));
  }

  <T> T post(String path, Object request, Class<T> type) throws IOException {
    return exchange(
        "POST",
        path,
        request,
        Map.of(),
        REQUEST_TIMEOUT,
        body -> Json.MAPPER.readValue(body, type));
  }

  /**
   * Makes one request.
   *
   * @param silence how long the daemon may send nothing
   */
  <T> T exchange(
      String method,
      String path,
      @Nullable Object body,
      Map<String, String> headers,
      Duration silence,
      BodyReader<T> reader)
      throws IOException {
    var request = new BasicClassicHttpRequest(method, path);
    request.addHeader("Host", "localhost");
    endpoint.headers().forEach(request::addHeader);
    headers.forEach(request::addHeader);
    if (body != null) {
      byte[] json = Json.write(body).getBytes(UTF_8);
      request.addHeader("Content-Type", "application/json");
      request.addHeader("Content-Length", json.length);
      request.setEntity(new ByteArrayEntity(json, null));
    }
    try (Socket socket = endpoint.connect()) {
      socket.setSoTimeout((int) silence.toMillis());
      // Only the socket is closed: closing the connection would first read a stream to its end.
      var connection = new DefaultBHttpClientConnection(Http1Config.DEFAULT);
      connection.bind(socket);
      connection.sendRequestHeader(request);
      connection.sendRequestEntity(request);
      connection.flush();
      ClassicHttpResponse response = connection.receiveResponseHeader();
      if (response == null) {
        throw new EOFException("the daemon closed the connection");
      }
      connection.receiveResponseEntity(response);
      InputStream content = response.getEntity().getContent();
      if (response.getCode() >= 400) {
        throw refusal(response.getCode(), new String(content.readAllBytes(), UTF_8));
      }
      return reader.read(content);
    } catch (HttpException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  private static Refusal refusal(int status, String body) {
    try {
      return Refusal.of(Json.read(body, Problem.class));
    } catch (UncheckedIOException e) {
      return Refusal.of(
          new Problem(
              "failed",
              status,
              "the daemon answered " + status + ": " + Clip.line(body, 200),
              "There may be more in daemon.log in RALLISH_HOME."));
    }
  }
}
