package dev.rallish.api.a2a;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.adapters.a2a.wire.Update;
import dev.rallish.engine.store.Subscription;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Streams a task's updates from a given point until the task ends or needs input. */
public final class Feed {
  private static final Duration HEARTBEAT = Duration.ofSeconds(15);

  private final Chronicle chronicle;
  private final Results results;
  private final @Nullable Update opening;
  private final Function<Update, JsonNode> encode;

  /** Receives the events. Each call may throw if the client has disconnected. */
  public interface Sink {
    void send(JsonNode event);

    /**
     * Called before each wait. {@code silent} is true if the previous wait ended without an update.
     */
    void idle(boolean silent);
  }

  Feed(
      Chronicle chronicle,
      Results results,
      @Nullable Update opening,
      Function<Update, JsonNode> encode) {
    this.chronicle = chronicle;
    this.results = results;
    this.opening = opening;
    this.encode = encode;
  }

  /** Returns the same stream with each event wrapped in an envelope. */
  Feed wrapped(UnaryOperator<JsonNode> envelope) {
    return new Feed(chronicle, results, opening, encode.andThen(envelope));
  }

  public void pourInto(Sink sink) throws InterruptedException {
    if (opening != null) {
      sink.send(encode.apply(opening));
    } else {
      results.updates(chronicle).forEach(update -> sink.send(encode.apply(update)));
    }
    follow(
        chronicle,
        () -> results.updates(chronicle).forEach(update -> sink.send(encode.apply(update))),
        sink::idle);
  }

  /** Advances the projection while its task is active. */
  static void follow(Chronicle chronicle, Runnable onChange, Consumer<Boolean> idle)
      throws InterruptedException {
    try (Subscription subscription = chronicle.log().subscribe(false)) {
      for (boolean silent = false; chronicle.status().state().active(); ) {
        if (chronicle.next()) {
          silent = false;
          onChange.run();
        } else {
          idle.accept(silent);
          silent = !subscription.awaitNews(HEARTBEAT);
        }
      }
    }
  }
}
