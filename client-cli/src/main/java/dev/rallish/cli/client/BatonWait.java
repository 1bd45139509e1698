package dev.rallish.cli.client;

import dev.rallish.adapters.sse.ServerEvent;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.TurnOffer;
import java.io.EOFException;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * One wait for the baton. The daemon stores who holds it, so nothing is missed while the stream is
 * down.
 */
final class BatonWait {
  private static final int MAX_QUICK_FAILURES = 25;
  private static final Duration RETRY_DELAY = Duration.ofMillis(200);

  /** A stream that lasted this long does not count as a failed connection. */
  private static final Duration STABLE_CONNECTION = Duration.ofSeconds(2);

  private final DaemonConnector connector;
  private final String id;
  private final String role;
  private final @Nullable Duration limit;
  private final long start = System.nanoTime();
  private @Nullable WaitResult result;

  BatonWait(DaemonConnector connector, String id, String role, @Nullable Duration limit) {
    this.connector = connector;
    this.id = id;
    this.role = role;
    this.limit = limit;
  }

  WaitResult await() throws IOException {
    BrokerClient broker = connector.connectAnyVersion();
    for (int failures = 0; ; broker = connector.reconnect()) {
      long opened = System.nanoTime();
      IOException lost = new EOFException("its stream ended early");
      try {
        WaitResult outcome = listen(broker);
        if (outcome != null) {
          return outcome;
        }
      } catch (IOException e) {
        lost = e;
      }
      failures = System.nanoTime() - opened > STABLE_CONNECTION.toNanos() ? 1 : failures + 1;
      if (failures > MAX_QUICK_FAILURES) {
        throw lost;
      }
      LockSupport.parkNanos(RETRY_DELAY.toNanos());
    }
  }

  private @Nullable WaitResult listen(BrokerClient broker) throws IOException {
    Duration left = limit == null ? null : limit.minusNanos(System.nanoTime() - start);
    try {
      broker.streamNextTurn(id, role, left, this::onEvent);
    } catch (Refusal e) {
      if (e.kind() != Refusal.Kind.BUDGET_SPENT) {
        throw e;
      }
      return new WaitResult.Over(broker.session(id));
    }
    return result == null && limit != null && System.nanoTime() - start >= limit.toNanos()
        ? new WaitResult.TimedOut(broker.session(id))
        : result;
  }

  private boolean onEvent(ServerEvent event) {
    if (event.name().equals("turn")) {
      result = new WaitResult.Turn(Json.read(event.data(), TurnOffer.class));
    } else if (event.name().equals("end")) {
      result = new WaitResult.Over(Json.read(event.data(), SessionView.class));
    }
    return result == null;
  }
}
