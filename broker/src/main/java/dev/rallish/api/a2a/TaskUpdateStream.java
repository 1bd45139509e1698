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
public final class TaskUpdateStream {
  private static final Duration HEARTBEAT = Duration.ofSeconds(15);

  private final TaskProjection projection;
  private final TaskResults results;
  private final @Nullable Update firstUpdate;
  private final Function<Update, JsonNode> encode;

  /** Receives the events. Each call may throw if the client has disconnected. */
  public interface Sink {
    void send(JsonNode event);

    /**
     * Called before each wait. {@code silent} is true if the previous wait ended without an update.
     */
    void idle(boolean silent);
  }

  TaskUpdateStream(
      TaskProjection projection,
      TaskResults results,
      @Nullable Update firstUpdate,
      Function<Update, JsonNode> encode) {
    this.projection = projection;
    this.results = results;
    this.firstUpdate = firstUpdate;
    this.encode = encode;
  }

  /** Returns the same stream with each event wrapped in an envelope. */
  TaskUpdateStream wrapped(UnaryOperator<JsonNode> envelope) {
    return new TaskUpdateStream(projection, results, firstUpdate, encode.andThen(envelope));
  }

  public void writeTo(Sink sink) throws InterruptedException {
    if (firstUpdate != null) {
      sink.send(encode.apply(firstUpdate));
    } else {
      results.updates(projection).forEach(update -> sink.send(encode.apply(update)));
    }
    follow(
        projection,
        () -> results.updates(projection).forEach(update -> sink.send(encode.apply(update))),
        sink::idle);
  }

  /** Advances the projection while its task is active. */
  static void follow(TaskProjection projection, Runnable onChange, Consumer<Boolean> idle)
      throws InterruptedException {
    try (Subscription subscription = projection.log().subscribe(false)) {
      for (boolean silent = false; projection.status().state().active(); ) {
        if (projection.next()) {
          silent = false;
          onChange.run();
        } else {
          idle.accept(silent);
          silent = !subscription.awaitChange(HEARTBEAT);
        }
      }
    }
  }
}
