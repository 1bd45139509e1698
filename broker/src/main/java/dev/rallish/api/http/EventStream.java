package dev.rallish.api.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.contract.Json;
import dev.rallish.contract.RunNews;
import dev.rallish.engine.store.Subscription;
import dev.rallish.jobs.runner.ProgressLog;
import io.helidon.http.HeaderValues;
import io.helidon.http.sse.SseEvent;
import io.helidon.webserver.http.ServerResponse;
import io.helidon.webserver.sse.SseSink;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Duration;

/** A server-sent event stream. Its data is always one line of JSON. */
final class EventStream implements AutoCloseable {
  /** A write is the only way to detect that a client has disconnected. */
  static final Duration HEARTBEAT = Duration.ofSeconds(15);

  private final BatchingOutputStream batch = new BatchingOutputStream();
  private final SseSink sink;

  EventStream(RouteExchange exchange) {
    // The sink rejects a request that does not accept event streams, but many clients ask for JSON
    // on every route.
    exchange.request().header(HeaderValues.ACCEPT_EVENT_STREAM);
    ServerResponse response = exchange.response();
    // The sink sets no-cache, which would let a browser keep the events on disk.
    response.beforeSend(() -> response.header("Cache-Control", "no-store"));
    response.streamFilter(batch::writingTo);
    sink = response.sink(SseSink.TYPE);
  }

  /** Starts with a comment, for clients and proxies that wait for the first bytes. */
  static EventStream opened(RouteExchange exchange) {
    var stream = new EventStream(exchange);
    stream.comment("open");
    stream.flush();
    return stream;
  }

  void comment(String text) {
    emit(SseEvent.builder().comment(withLeadingSpace(text)));
  }

  void data(String json) {
    emit(withData(json));
  }

  void send(String event, Object value) {
    emit(withData(Json.write(value)).name(withLeadingSpace(event)));
  }

  void send(long id, String event, String json) {
    emit(withData(json).id(withLeadingSpace(String.valueOf(id))).name(withLeadingSpace(event)));
  }

  /** Sends the buffered events, and waits for the session's next update. */
  void awaitUpdate(Subscription subscription, Duration limit) throws InterruptedException {
    flush();
    if (!subscription.awaitChange(
        limit.compareTo(HEARTBEAT) < 0 ? limit.plusMillis(1) : HEARTBEAT)) {
      comment("keep-alive");
    }
  }

  /**
   * Sends a {@code news} event for each line after the first {@code seen} lines, until the progress
   * log is closed.
   */
  void relay(ProgressLog progress, long seen) throws InterruptedException {
    for (boolean over = false; !over; flush()) {
      ProgressLog.Page page = progress.after(seen, HEARTBEAT);
      seen = page.count() - page.news().size();
      for (RunNews news : page.news()) {
        send(++seen, "news", Json.write(news));
      }
      comment("keep-alive");
      over = page.over();
    }
  }

  /**
   * Throws if the client has disconnected. It writes twice, because over TCP only the second write
   * fails.
   */
  void probe() {
    for (int i = 0; i < 2; i++) {
      emit(SseEvent.builder().comment(""));
      flush();
    }
  }

  private static SseEvent.Builder withData(String json) {
    return SseEvent.builder().data(withLeadingSpace(json).getBytes(UTF_8));
  }

  /**
   * The sink writes "data:x", but scripts look for "data: x". An SSE parser drops this one space,
   * so it reads the same value.
   */
  private static String withLeadingSpace(String value) {
    return " " + value;
  }

  private void emit(SseEvent.Builder event) {
    sink.emit(event.build());
  }

  void flush() {
    try {
      batch.send();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    sink.close();
  }

  /**
   * Ignores the sink's flush after each event, which would cost a replay one system call for each
   * line of the log. The response's buffer is bounded, so a slow reader still blocks the writer.
   */
  private static final class BatchingOutputStream extends FilterOutputStream {
    BatchingOutputStream() {
      super(OutputStream.nullOutputStream());
    }

    OutputStream writingTo(OutputStream response) {
      out = response;
      return this;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      out.write(bytes, offset, length);
    }

    @Override
    public void flush() {}

    void send() throws IOException {
      out.flush();
    }
  }
}
