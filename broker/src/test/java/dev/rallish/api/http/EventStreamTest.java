package dev.rallish.api.http;

import static dev.rallish.api.http.Route.get;
import static dev.rallish.api.http.RouteAccess.CALLER;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.InputStream;
import java.net.http.HttpResponse;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Scripts match these bytes with grep and sed, so even the optional spaces are part of the API. */
@Timeout(60)
class EventStreamTest {
  private static final String RELEASED_BYTES =
      """
      : open

      id: 7
      event: turn_ended
      data: {"seq":7}

      event: output
      data: {"text":"한글\\n"}

      data: {"jsonrpc":"2.0"}

      : keep-alive

      :

      :

      """;
  private static final CountDownLatch FIRST_EVENT_READ = new CountDownLatch(1);
  private static final CountDownLatch PROBE_FAILED = new CountDownLatch(1);

  @AutoClose
  private static final LoopbackServer SERVER =
      new LoopbackServer(
          get("/all", CALLER, "").events(EventStreamTest::oneOfEach),
          get("/paused", CALLER, "").events(EventStreamTest::pauseAfterOneEvent),
          get("/probed", CALLER, "").events(EventStreamTest::probeUntilItFails));

  private static void oneOfEach(RouteExchange exchange) {
    try (var stream = EventStream.opened(exchange)) {
      stream.send(7, "turn_ended", "{\"seq\":7}");
      stream.send("output", Map.of("text", "한글\n"));
      stream.data("{\"jsonrpc\":\"2.0\"}");
      stream.comment("keep-alive");
      stream.probe();
    }
  }

  private static void pauseAfterOneEvent(RouteExchange exchange) throws InterruptedException {
    try (var stream = new EventStream(exchange)) {
      stream.data("1");
      stream.flush();
      FIRST_EVENT_READ.await();
      stream.data("2");
    }
  }

  private static void probeUntilItFails(RouteExchange exchange) {
    try (var stream = EventStream.opened(exchange)) {
      while (!Thread.currentThread().isInterrupted()) {
        stream.probe();
      }
    } finally {
      PROBE_FAILED.countDown();
    }
  }

  @Test
  void theBytesAndHeadersMatchTheRelease() throws Exception {
    HttpResponse<String> response = SERVER.send(SERVER.request("/all"));

    assertThat(response.body()).isEqualTo(RELEASED_BYTES);
    assertThat(response.headers().allValues("Content-Type")).containsExactly("text/event-stream");
    assertThat(response.headers().allValues("Cache-Control")).containsExactly("no-store");
    assertThat(response.headers().allValues("Transfer-Encoding")).containsExactly("chunked");
  }

  @ParameterizedTest
  @ValueSource(strings = {"text/event-stream", "*/*", "application/json", "text/html;q=x", "?"})
  void theAcceptHeaderMakesNoDifference(String accept) throws Exception {
    assertThat(SERVER.send(SERVER.request("/all").header("Accept", accept)).body())
        .isEqualTo(RELEASED_BYTES);
  }

  @Test
  void aFlushDeliversAtOnceAndClosingDeliversTheRest() throws Exception {
    try (InputStream body = SERVER.open(SERVER.request("/paused")).body()) {
      assertThat(new String(body.readNBytes(9), UTF_8)).isEqualTo("data: 1\n\n");
      FIRST_EVENT_READ.countDown();
      assertThat(new String(body.readAllBytes(), UTF_8)).isEqualTo("data: 2\n\n");
    }
  }

  @Test
  void aProbeNoticesThatTheClientHasGone() throws Exception {
    SERVER.open(SERVER.request("/probed")).body().close();

    PROBE_FAILED.await();
  }
}
