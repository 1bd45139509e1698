package dev.rallish.api.http;

import static dev.rallish.api.http.QueryParameter.flag;
import static dev.rallish.api.http.QueryParameter.number;
import static dev.rallish.api.http.QueryParameter.required;
import static dev.rallish.api.http.Route.get;
import static dev.rallish.api.http.RouteAccess.CALLER;

import dev.rallish.contract.Output;
import dev.rallish.contract.TurnOffer;
import dev.rallish.engine.service.Sessions;
import dev.rallish.engine.session.LiveTurns;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.session.SessionViews;
import dev.rallish.engine.store.LogEntry;
import dev.rallish.engine.store.SeatListeners;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.engine.store.Subscription;
import java.io.UncheckedIOException;
import java.nio.file.NoSuchFileException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** The two session routes that stream events. Each runs on its request's virtual thread. */
final class SessionStreamRoutes {
  private static final QueryParameter<Boolean> FOLLOW = flag("follow", true);
  private static final QueryParameter<Boolean> LIVE = flag("live", false);
  private static final QueryParameter<Boolean> BRIEF = flag("brief", false);
  private static final QueryParameter<String> AS =
      required("as", "the listener has no name", "Add ?as=ROLE to the URL.");
  private static final QueryParameter<Boolean> ONCE = flag("once", false);
  private static final QueryParameter<Optional<Integer>> WITHIN_MS = number("within_ms");

  private final Sessions sessions;

  private final OpenStreams openStreams;

  SessionStreamRoutes(Sessions sessions, OpenStreams openStreams) {
    this.openStreams = openStreams;
    this.sessions = sessions;
  }

  List<Route> routes() {
    return List.of(
        get("/sessions/{id}/events", CALLER, "Stream a session's log, including new lines")
            .query(FOLLOW, LIVE, BRIEF)
            .events(this::events),
        get("/sessions/{id}/next", CALLER, "A turn event whenever the role holds the baton")
            .query(AS, ONCE, WITHIN_MS)
            .events(this::next));
  }

  /** Sends the log, then each new line, until the session stops. */
  private void events(RouteExchange exchange) throws InterruptedException {
    SessionLog log = sessions.find(exchange.id());
    boolean live = exchange.get(LIVE);
    boolean follow = exchange.get(FOLLOW);
    boolean brief = exchange.get(BRIEF);
    int seen = exchange.lastEventId();
    var seq = new AtomicLong();
    boolean wasStalled = false;
    try (var _ = openStreams.acquire();
        Subscription subscription = log.subscribe(live);
        var stream = EventStream.opened(exchange)) {
      Consumer<String> send =
          line -> {
            if (seq.incrementAndGet() > seen) {
              stream.send(
                  seq.get(), LogEntry.typeIn(line), brief ? LogEntry.abbreviate(line) : line);
            }
          };
      for (long offset = 0; ; stream.awaitUpdate(subscription, EventStream.HEARTBEAT)) {
        // Read the state before the lines, so that the end of the session is never sent before its
        // log line.
        Session session = log.session();
        List<Output> output = subscription.takeOutput();
        long before = offset;
        offset = readFrom(log, offset, send);
        output.forEach(piece -> stream.send("output", piece));
        if (!session.running()) {
          sessions.awaitIdle(log);
          // A failure to write the team's memory is logged after the session ends.
          offset = log.session().running() ? offset : readFrom(log, offset, send);
        }
        boolean stalled = log.waitsForDisk();
        if (live && (offset > before || !session.running() || stalled != wasStalled)) {
          stream.send("session", log.view(session));
        }
        wasStalled = stalled;
        if (!session.running() || !follow) {
          return;
        }
      }
    }
  }

  /**
   * If the log has been deleted, its lines are lost, but the client can still get the end of the
   * session.
   */
  private static long readFrom(SessionLog log, long offset, Consumer<String> lines) {
    try {
      return log.read(offset, lines);
    } catch (UncheckedIOException e) {
      if (e.getCause() instanceof NoSuchFileException) {
        return offset;
      }
      throw e;
    }
  }

  /** Sends a {@code turn} event each time the role gets the baton, then an {@code end} event. */
  private void next(RouteExchange exchange) throws InterruptedException {
    SessionLog log = sessions.find(exchange.id());
    String role = exchange.get(AS);
    boolean once = exchange.get(ONCE);
    Integer within = exchange.get(WITHIN_MS).orElse(null);
    long start = System.nanoTime();
    LiveTurns.checkListener(log.session(), role);
    try (var _ = openStreams.acquire();
        Subscription subscription = log.subscribe(false);
        var stream = EventStream.opened(exchange);
        SeatListeners.Listener listener = log.seatListeners().join(role, subscription)) {
      int offered = -1;
      Session session = log.session();
      while (session.running()) {
        Optional<TurnOffer> offer = LiveTurns.offer(session, role);
        if (offer.isPresent() && session.baton().handovers() > offered) {
          offered = session.baton().handovers();
          stream.send("turn", offer.get());
          if (once) {
            return;
          }
        }
        Duration left =
            within == null
                ? EventStream.HEARTBEAT
                : Duration.ofMillis(within).minusNanos(System.nanoTime() - start);
        if (!left.isPositive()) {
          return;
        }
        stream.awaitUpdate(subscription, left);
        listener.answerProbe(stream::probe);
        session = log.session();
      }
      stream.send("end", SessionViews.of(session));
    }
  }
}
