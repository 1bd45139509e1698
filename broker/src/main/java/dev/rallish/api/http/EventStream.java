package dev.rallish.api.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.contract.Json;
import dev.rallish.contract.RunNews;
import dev.rallish.engine.store.Subscription;
import dev.rallish.jobs.boardrun.Bulletin;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Duration;

/** A server-sent event stream. Its data is always one line of JSON. */
final class EventStream implements AutoCloseable {
  /** A write is the only way to learn that a client has gone. */
  static final Duration HEARTBEAT = Duration.ofSeconds(15);

  private final OutputStream out;

  /** The headers go out with the first flush. */
  EventStream(Exchange exchange) {
    out = exchange.stream("text/event-stream");
  }

  /** Sends the headers at once. */
  static EventStream opened(Exchange exchange) {
    var stream = new EventStream(exchange);
    stream.comment("open");
    stream.flush();
    return stream;
  }

  void comment(String text) {
    write(": " + text + "\n\n");
  }

  void data(String json) {
    write("data: " + json + "\n\n");
  }

  void send(String event, Object value) {
    write("event: " + event + "\ndata: " + Json.write(value) + "\n\n");
  }

  void send(long id, String event, String json) {
    write("id: " + id + "\nevent: " + event + "\ndata: " + json + "\n\n");
  }

  /** Sends what is buffered, and waits for the session's next news. */
  void awaitNews(Subscription subscription, Duration limit) throws InterruptedException {
    flush();
    if (!subscription.awaitNews(limit.compareTo(HEARTBEAT) < 0 ? limit.plusMillis(1) : HEARTBEAT)) {
      comment("keep-alive");
    }
  }

  /** Sends a {@code news} event for each line after those seen, until the bulletin is closed. */
  void relay(Bulletin bulletin, long seen) throws InterruptedException {
    for (boolean over = false; !over; flush()) {
      Bulletin.Page page = bulletin.after(seen, HEARTBEAT);
      seen = page.count() - page.news().size();
      for (RunNews news : page.news()) {
        send(++seen, "news", Json.write(news));
      }
      comment("keep-alive");
      over = page.over();
    }
  }

  /** Throws if the client has gone. Over TCP only the second write after that fails. */
  void probe() {
    for (int i = 0; i < 2; i++) {
      write(":\n\n");
      flush();
    }
  }

  private void write(String text) {
    try {
      out.write(text.getBytes(UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  void flush() {
    try {
      out.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() throws IOException {
    out.close();
  }
}
