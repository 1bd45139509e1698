package dev.rallish.adapters.a2a;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rallish.adapters.a2a.wire.Dialect;
import dev.rallish.adapters.a2a.wire.Encoder;
import dev.rallish.adapters.a2a.wire.TaskState;
import dev.rallish.adapters.a2a.wire.Update;
import dev.rallish.adapters.a2a.wire.Update.Message;
import dev.rallish.adapters.a2a.wire.Update.Task;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One remote agent. One thread at a time may send requests, and any thread may close it. */
public final class Peer implements AutoCloseable {
  private static final Duration FIRST_POLL = Duration.ofMillis(50);
  private static final Duration SLOWEST_POLL = Duration.ofSeconds(2);

  /** How long a peer may be unreachable, such as during a restart, before its task is abandoned. */
  private static final Duration UNREACHABLE_LIMIT = Duration.ofSeconds(15);

  /**
   * This plus {@link #CANCEL_LIMIT} stays under the two seconds that a budget allows for a stop.
   */
  private static final Duration ID_GRACE = Duration.ofMillis(400);

  private static final Duration CANCEL_LIMIT = Duration.ofSeconds(1);

  private final URI url;
  private final @Nullable String credential;
  private final PeerConnection connection = new PeerConnection();
  private final CountDownLatch closed = new CountDownLatch(1);
  private volatile @Nullable SendAttempt currentAttempt;
  private @Nullable Task abandoned;

  /**
   * One attempt to send a message. {@code answered} opens once the peer answers or the attempt
   * fails.
   */
  private record SendAttempt(PeerCalls calls, TaskTracker tracker, CountDownLatch answered) {}

  public Peer(URI url, @Nullable String credential) {
    this.url = url;
    this.credential = credential == null ? null : credential.strip();
  }

  public Card card() throws PeerTrouble {
    if (credential != null && !credential.matches("[ -~]+")) {
      throw new PeerTrouble(
          PeerTrouble.Kind.UNAUTHORIZED,
          "the credential is empty, or has characters that are not allowed in a header.");
    }
    return Card.read(connection, url, credential);
  }

  /**
   * Metadata that names a skill, under both the key that rallish reads and the one that others
   * read.
   */
  public static ObjectNode metadata(@Nullable String skill) {
    return Encoder.putIfGiven(
        Encoder.putIfGiven(Encoder.object(), "preset", skill), "skillId", skill);
  }

  /** After {@link #close}: the task that was under way, in its state after the cancellation. */
  public synchronized Optional<Task> abandoned() {
    return Optional.ofNullable(abandoned);
  }

  /** Sends the message, and returns the task once it has ended or wants input. */
  public Task ask(Message message, Consumer<Update> progress) throws PeerTrouble {
    Card card = card();
    PeerTrouble first = null;
    for (Dialect dialect : card.dialects()) {
      // A card may also be wrong about streaming.
      for (boolean stream : card.streams() ? List.of(true, false) : List.of(false)) {
        // In the legacy dialect the client names the task.
        String taskId =
            dialect == Dialect.LEGACY && message.taskId().isEmpty()
                ? UUID.randomUUID().toString()
                : message.taskId();
        var attempt =
            new SendAttempt(
                new PeerCalls(card, dialect, credential),
                new TaskTracker(taskId, message.contextId()),
                new CountDownLatch(1));
        currentAttempt = attempt;
        try {
          return run(
              attempt,
              new Message(
                  message.id(),
                  true,
                  message.parts(),
                  taskId,
                  message.contextId(),
                  message.metadata()),
              stream,
              progress);
        } catch (PeerTrouble e) {
          boolean tryAnother =
              e.kind() == PeerTrouble.Kind.WRONG_DIALECT
                  || (stream && e.kind() == PeerTrouble.Kind.REFUSED);
          if (attempt.tracker().hasUpdates() || !tryAnother) {
            throw e;
          }
          first = first == null ? e : first;
        } finally {
          attempt.answered().countDown();
        }
      }
    }
    throw requireNonNull(first);
  }

  private Task run(SendAttempt attempt, Message message, boolean stream, Consumer<Update> progress)
      throws PeerTrouble {
    TaskTracker tracker = attempt.tracker();
    var lastWasStale = new AtomicBoolean();
    PeerCalls.Listener listener =
        update -> {
          // The answer to a follow-up may start with the task's state from before the message.
          boolean stale =
              !tracker.hasUpdates()
                  && !message.taskId().isEmpty()
                  && update instanceof Task task
                  && task.status().state() == TaskState.INPUT_REQUIRED;
          lastWasStale.set(stale);
          if (!tracker.add(update)) {
            throw PeerTrouble.malformed(url, "its artifacts are too large.");
          }
          attempt.answered().countDown();
          progress.accept(update);
          return stale || tracker.state().active();
        };
    try {
      attempt.calls().send(connection, message, stream, listener);
    } catch (PeerTrouble e) {
      // The task continues even if its stream breaks.
      if (!tracker.hasUpdates() || e.kind() != PeerTrouble.Kind.UNREACHABLE) {
        throw e;
      }
    }
    if (tracker.state().active() && (!tracker.hasUpdates() || tracker.id().isEmpty())) {
      throw PeerTrouble.malformed(url, "it sent neither a task nor an answer.");
    }
    if (lastWasStale.get() && !await(closed, ID_GRACE)) {
      attempt.calls().get(connection, tracker.id(), listener);
    }
    poll(attempt, listener);
    return tracker.task();
  }

  private void poll(SendAttempt attempt, PeerCalls.Listener listener) throws PeerTrouble {
    long lastReplyAt = System.nanoTime();
    for (long pause = FIRST_POLL.toMillis();
        attempt.tracker().state().active();
        pause = Math.min(pause * 3 / 2, SLOWEST_POLL.toMillis())) {
      if (await(closed, Duration.ofMillis(pause))) {
        throw new PeerTrouble(
            PeerTrouble.Kind.OTHER, url + " had not finished when it was stopped.");
      }
      try {
        attempt.calls().get(connection, attempt.tracker().id(), listener);
        lastReplyAt = System.nanoTime();
      } catch (PeerTrouble e) {
        boolean temporary =
            e.kind() == PeerTrouble.Kind.UNREACHABLE || e.kind() == PeerTrouble.Kind.RATE_LIMITED;
        if (!temporary || System.nanoTime() - lastReplyAt > UNREACHABLE_LIMIT.toNanos()) {
          throw e;
        }
      }
    }
  }

  /** Stops waiting, and tells the peer to cancel a task that is still active. */
  @Override
  public synchronized void close() {
    if (closed.getCount() == 0) {
      return;
    }
    SendAttempt last = currentAttempt;
    if (last != null) {
      await(last.answered(), ID_GRACE);
    }
    closed.countDown();
    connection.close();
    if (last != null && last.tracker().state().active() && !last.tracker().id().isEmpty()) {
      abandoned =
          new Task(
              last.tracker().id(),
              "",
              new Update.Status(TaskState.CANCELED, null, null),
              List.of(),
              List.of(),
              MissingNode.getInstance());
      try (var spare = new PeerConnection()) {
        last.calls()
            .cancel(
                spare,
                last.tracker().id(),
                CANCEL_LIMIT,
                update -> {
                  abandoned = update instanceof Task task ? task : abandoned;
                  return false;
                });
      } catch (PeerTrouble e) {
        // Nothing more can be done to cancel the task.
      }
    }
  }

  private static boolean await(CountDownLatch latch, Duration within) {
    try {
      return latch.await(within.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return true;
    }
  }
}
