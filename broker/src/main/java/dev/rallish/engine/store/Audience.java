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

/** The live seats that wait for a session's baton. Safe for any thread. */
public final class Audience {
  /** A listener that has not answered a roll call by then is slow, and counts as present. */
  private static final Duration ROLL_CALL_LIMIT = Duration.ofMillis(200);

  private final Set<Listener> listeners = ConcurrentHashMap.newKeySet();

  /** One open stream. Its own thread answers roll calls and closes it. */
  public final class Listener implements AutoCloseable {
    private final String role;
    private final Subscription subscription;
    private final BlockingQueue<CountDownLatch> calls = new LinkedBlockingQueue<>();

    private Listener(String role, Subscription subscription) {
      this.role = role;
      this.subscription = subscription;
    }

    /** If a roll call is open, answers it once {@code probe} has shown that the client is there. */
    public void answer(Runnable probe) {
      if (!calls.isEmpty()) {
        probe.run();
        settle();
      }
    }

    private void settle() {
      for (CountDownLatch call = calls.poll(); call != null; call = calls.poll()) {
        call.countDown();
      }
    }

    @Override
    public void close() {
      listeners.remove(this);
      settle();
    }
  }

  public Listener join(String role, Subscription subscription) {
    var listener = new Listener(role, subscription);
    listeners.add(listener);
    return listener;
  }

  /** A client that has gone shows only when it is written to, so this has each stream write. */
  public void callTheRoll() throws InterruptedException {
    List<Listener> called =
        listeners.stream().filter(listener -> listener.calls.isEmpty()).toList();
    var call = new CountDownLatch(called.size());
    for (Listener listener : called) {
      listener.calls.add(call);
      listener.subscription.wake();
    }
    var _ = call.await(ROLL_CALL_LIMIT.toMillis(), TimeUnit.MILLISECONDS);
  }

  Set<String> roles() {
    return listeners.stream().map(listener -> listener.role).collect(Collectors.toSet());
  }
}
