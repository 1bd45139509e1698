package dev.rallish.adapters.a2a;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rallish.adapters.sse.LimitedStream;
import dev.rallish.adapters.sse.ServerEvent;
import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.nio.channels.UnresolvedAddressException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * HTTP to a peer, one request at a time. Closing it, from any thread, aborts the current request.
 */
final class PeerConnection implements AutoCloseable {
  static final ObjectMapper JSON =
      new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

  private static final Duration CONNECT_LIMIT = Duration.ofSeconds(10);
  private static final Duration SILENCE_LIMIT = Duration.ofSeconds(30);
  private static final int MAX_REPLY_BYTES = 16 << 20;
  private static final int MAX_ERROR_CHARS = 500;

  // HTTP/1.1, because the JDK's offer to upgrade makes some Python servers lose the body. Redirects
  // are not followed, because they could send the credential elsewhere.
  private final HttpClient client =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .connectTimeout(CONNECT_LIMIT)
          .build();
  private final CompletableFuture<Void> closed = new CompletableFuture<>();
  private volatile CompletableFuture<Void> currentExchange = closed;
  private CompletableFuture<Void> silence = new CompletableFuture<>();

  /** Receives a JSON value, and returns whether more are wanted. */
  interface Listener {
    boolean accept(JsonNode value) throws PeerTrouble;
  }

  /**
   * Makes a request, and gives the listener its JSON answer, or each event if it is a stream.
   *
   * @param limit for the whole exchange, or null for none
   * @return false if the answer was 404 with no JSON error in it
   */
  boolean exchange(HttpRequest request, @Nullable Duration limit, Listener listener)
      throws PeerTrouble {
    // The JDK's own time-out covers only the headers, and a peer can stall after them.
    var end = new CompletableFuture<Void>();
    currentExchange = end;
    try {
      if (closed.isDone()) {
        throw new IOException("it was stopped");
      }
      if (limit != null) {
        var _ = end.orTimeout(limit.toMillis(), TimeUnit.MILLISECONDS);
      }
      CompletableFuture<HttpResponse<InputStream>> headers =
          client.sendAsync(request, HttpResponse.BodyHandlers.ofInputStream());
      var _ = end.whenComplete((_, _) -> headers.cancel(true));
      HttpResponse<InputStream> response = headers.join();
      var _ = end.whenComplete((_, _) -> closeQuietly(response.body()));
      return read(
          request.uri(),
          response,
          value -> {
            endIfSilent(end);
            return listener.accept(value);
          });
    } catch (LimitedStream.TooLong e) {
      throw PeerTrouble.malformed(request.uri(), e.getMessage());
    } catch (IOException | CompletionException | CancellationException e) {
      throw new PeerTrouble(
          PeerTrouble.Kind.UNREACHABLE,
          request.uri()
              + (limit != null && end.isCompletedExceptionally()
                  ? " gave no answer in " + limit.toSeconds() + " s."
                  : " " + describe(e)));
    } finally {
      end.complete(null);
    }
  }

  /**
   * Closes a stream that has started and then stays silent, so that the caller can poll instead.
   */
  private void endIfSilent(CompletableFuture<Void> end) {
    silence.cancel(false);
    silence =
        new CompletableFuture<Void>()
            .completeOnTimeout(null, SILENCE_LIMIT.toMillis(), TimeUnit.MILLISECONDS);
    var _ = silence.thenRun(() -> end.complete(null));
  }

  private static boolean read(URI uri, HttpResponse<InputStream> response, Listener listener)
      throws IOException, PeerTrouble {
    int status = response.statusCode();
    if (status == 401 || status == 403) {
      throw new PeerTrouble(
          PeerTrouble.Kind.UNAUTHORIZED,
          uri + " refused the request (HTTP " + status + "). Check the credential.");
    }
    if (status == 429) {
      throw new PeerTrouble(PeerTrouble.Kind.RATE_LIMITED, uri + " is rate-limiting (HTTP 429).");
    }
    if (status == 200
        && response
            .headers()
            .firstValue("Content-Type")
            .orElse("")
            .startsWith("text/event-stream")) {
      events(uri, response.body(), listener);
      return true;
    }
    Optional<JsonNode> body =
        parse(
            new String(new LimitedStream(response.body(), MAX_REPLY_BYTES).readAllBytes(), UTF_8));
    if (body.isPresent() && (status / 100 == 2 || body.get().path("error").isObject())) {
      listener.accept(body.get());
      return true;
    }
    if (status == 404) {
      return false;
    }
    String redirect =
        response
            .headers()
            .firstValue("Location")
            .map(place -> ", a redirect to " + clip(place) + ", which is not followed")
            .orElse("");
    throw status / 100 == 2
        ? PeerTrouble.malformed(uri, "its reply is not JSON.")
        : new PeerTrouble(
            status >= 500 ? PeerTrouble.Kind.UNREACHABLE : PeerTrouble.Kind.OTHER,
            uri + " answered HTTP " + status + redirect + ".");
  }

  private static void events(URI uri, InputStream body, Listener listener)
      throws IOException, PeerTrouble {
    var failures = new ArrayList<PeerTrouble>();
    ServerEvent.readAll(
        body,
        MAX_REPLY_BYTES,
        event -> {
          try {
            return event.data().isBlank()
                || listener.accept(
                    parse(event.data())
                        .orElseThrow(() -> PeerTrouble.malformed(uri, "an event is not JSON.")));
          } catch (PeerTrouble e) {
            failures.add(e);
            return false;
          }
        });
    if (!failures.isEmpty()) {
      throw failures.getFirst();
    }
  }

  private static Optional<JsonNode> parse(String text) {
    try {
      return Optional.of(JSON.readTree(text)).filter(JsonNode::isObject);
    } catch (JsonProcessingException e) {
      return Optional.empty();
    }
  }

  private static String describe(Throwable failure) {
    String what = "closed the connection unexpectedly.";
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      what =
          switch (cause) {
            case UnresolvedAddressException _ -> "cannot be reached: its host name is not known.";
            case HttpTimeoutException _ -> "cannot be reached: the connection timed out.";
            case ConnectException _ -> "cannot be reached: nothing accepts connections there.";
            case SSLException _ ->
                "cannot be reached: TLS failed, or its certificate is not trusted.";
            default -> what;
          };
    }
    return what;
  }

  static String clip(String text) {
    return text.length() <= MAX_ERROR_CHARS
        ? text
        : text.substring(0, text.offsetByCodePoints(0, MAX_ERROR_CHARS / 2)) + "...";
  }

  private static void closeQuietly(InputStream body) {
    try {
      body.close();
    } catch (IOException e) {
      // The response is no longer needed.
    }
  }

  @Override
  public void close() {
    closed.complete(null);
    currentExchange.complete(null);
    client.shutdownNow();
  }
}
