package dev.rallish.platform.webhook;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.rallish.platform.webhook.WebhookSender.Target;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WebhookSenderTest {
  private static final int HANG_UP = -1;
  private static final int NEVER_ANSWER = -2;
  private static final int ENDLESS_BODY = -3;

  private record Received(String path, Headers headers, String body) {}

  private final List<Received> received = new CopyOnWriteArrayList<>();
  private final Queue<Integer> answers = new ConcurrentLinkedQueue<>();
  private final HttpServer server;

  @AutoClose
  private final WebhookSender sender =
      new WebhookSender(Duration.ofMinutes(1), List.of(Duration.ZERO, Duration.ZERO));

  WebhookSenderTest() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.ofLiteral("127.0.0.1"), 0), 0);
    server.createContext("/", this::answer);
    server.start();
  }

  @AfterEach
  void stopTheServer() {
    server.stop(0);
  }

  private void answer(HttpExchange exchange) throws IOException {
    received.add(
        new Received(
            exchange.getRequestURI().getPath(),
            exchange.getRequestHeaders(),
            new String(exchange.getRequestBody().readAllBytes(), UTF_8)));
    int status = answers.isEmpty() ? 204 : answers.remove();
    switch (status) {
      case HANG_UP -> exchange.close();
      case NEVER_ANSWER -> {}
      case ENDLESS_BODY -> {
        exchange.sendResponseHeaders(200, 0);
        exchange.getResponseBody().flush();
      }
      default -> {
        exchange.getResponseHeaders().add("Location", "/elsewhere");
        exchange.sendResponseHeaders(status, -1);
        exchange.close();
      }
    }
  }

  private Optional<Target> at(String path) {
    return Optional.of(
        new Target(
            "http://127.0.0.1:" + server.getAddress().getPort() + path,
            Map.of("Authorization", "Bearer secret")));
  }

  private Optional<String> sendAndGet(Integer... statuses) throws InterruptedException {
    answers.addAll(List.of(statuses));
    return sender.send(() -> at("/hook"), "{\"text\":\"한글\"}");
  }

  @Test
  void itPostsTheJsonWithTheTargetsHeaders() throws InterruptedException {
    assertThat(sendAndGet(200)).isEmpty();

    assertThat(received).map(Received::body).containsExactly("{\"text\":\"한글\"}");
    assertThat(received.getFirst().headers().getFirst("Content-Type"))
        .isEqualTo("application/json");
    assertThat(received.getFirst().headers().getFirst("Authorization")).isEqualTo("Bearer secret");
  }

  @ParameterizedTest
  @ValueSource(ints = {408, 429, 500, 503, HANG_UP})
  void aTemporaryFailureIsRetried(int status) throws InterruptedException {
    assertThat(sendAndGet(status, 200)).isEmpty();
    assertThat(received).hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(ints = {302, 307, 400, 401, 404})
  void aRefusalOrARedirectIsFinal(int status) throws InterruptedException {
    assertThat(sendAndGet(status)).contains("answered " + status);
    assertThat(received).map(Received::path).containsExactly("/hook");
  }

  @Test
  void afterTheLastRetryItReportsTheLastFailure() throws InterruptedException {
    assertThat(sendAndGet(500, 502, 503, 200)).contains("answered 503");
    assertThat(received).hasSize(3);
  }

  @Test
  void aRetryGoesToTheCurrentTargetAndStopsOnceThatIsRemoved() throws InterruptedException {
    answers.addAll(List.of(500, 500));
    var targets = List.of(at("/old"), at("/new"), Optional.<Target>empty()).iterator();

    assertThat(sender.send(targets::next, "{}")).isEmpty();
    assertThat(received).map(Received::path).containsExactly("/old", "/new");
  }

  @Test
  void aServerThatNeverAnswersTimesOut() throws InterruptedException {
    answers.add(NEVER_ANSWER);
    try (var impatient = new WebhookSender(Duration.ofMillis(50), List.of())) {
      assertThat(impatient.send(() -> at("/hook"), "{}")).contains("gave no answer");
    }
  }

  @Test
  void theBodyOfTheAnswerIsNotAwaited() throws InterruptedException {
    assertThat(sendAndGet(ENDLESS_BODY)).isEmpty();
  }

  @Test
  void anInvalidAddressIsReportedWithoutShowingIt() throws InterruptedException {
    assertThat(sender.send(() -> at("/a secret"), "{}")).contains("is not a valid address");
  }

  @Test
  void anInterruptEndsTheRetries() {
    answers.add(500);
    try (var patient = new WebhookSender(Duration.ofMinutes(1), List.of(Duration.ofDays(1)))) {
      Thread.currentThread().interrupt();
      assertThatThrownBy(() -> patient.send(() -> at("/hook"), "{}"))
          .isInstanceOf(InterruptedException.class);
    }
  }
}
