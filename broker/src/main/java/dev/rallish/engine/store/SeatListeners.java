package dev.rallish.engine.store;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/** The live seats that wait for a session's baton. Thread-safe. */
public final class SeatListeners {
  /** A listener that has not answered a probe in this time is slow, and counts as connected. */
  private static final Duration PROBE_TIMEOUT = Duration.ofMillis(200);

  private final Set<Listener> listeners = ConcurrentHashMap.newKeySet();

  /** One open stream. Its own thread answers probes and closes it. */
  public final class Listener implements AutoCloseable {
    private final String role;
    private final Subscription subscription;
    private final BlockingQueue<CountDownLatch> probes = new LinkedBlockingQueue<>();

    private Listener(String role, Subscription subscription) {
      this.role = role;
      this.subscription = subscription;
    }

    /**
     * If a probe is pending, answers it after {@code probe} has shown that the client is connected.
     */
    public void answerProbe(Runnable probe) {
      if (!probes.isEmpty()) {
        probe.run();
        completeProbes();
      }
    }

    private void completeProbes() {
      for (CountDownLatch call = probes.poll(); call != null; call = probes.poll()) {
        call.countDown();
      }
    }

    @Override
    public void close() {
      listeners.remove(this);
      completeProbes();
    }
  }

  public Listener join(String role, Subscription subscription) {
    var listener = new Listener(role, subscription);
    listeners.add(listener);
    return listener;
  }

  /**
   * Makes each stream write something, because a disconnected client is noticed only on a write.
   */
  public void probeListeners() throws InterruptedException {
    List<Listener> called =
        listeners.stream().filter(listener -> listener.probes.isEmpty()).toList();
    var call = new CountDownLatch(called.size());
    for (Listener listener : called) {
      listener.probes.add(call);
      listener.subscription.wake();
    }
    var _ = call.await(PROBE_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
  }

  Set<String> roles() {
    return listeners.stream().map(listener -> listener.role).collect(Collectors.toSet());
  }
}
