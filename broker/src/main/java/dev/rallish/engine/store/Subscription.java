package dev.rallish.engine.store;

import dev.rallish.contract.Output;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One listener's connection to a session. It carries no events, only a signal that there are new
 * ones. So a slow listener blocks nobody, and misses nothing that is in the log.
 */
public final class Subscription implements AutoCloseable {
  /** Beyond this limit, a listener loses the newest output. The turn's file still has it. */
  private static final int MAX_QUEUED_OUTPUT = 512;

  private final Semaphore signal = new Semaphore(0);
  private final @Nullable BlockingQueue<Output> output;
  private final Consumer<Subscription> unsubscribe;

  Subscription(boolean withOutput, Consumer<Subscription> unsubscribe) {
    this.output = withOutput ? new LinkedBlockingQueue<>(MAX_QUEUED_OUTPUT) : null;
    this.unsubscribe = unsubscribe;
  }

  /** Waits for a change since the last wait, and returns false if the time ran out first. */
  public boolean awaitChange(Duration limit) throws InterruptedException {
    boolean woken = signal.tryAcquire(limit.toMillis(), TimeUnit.MILLISECONDS);
    return signal.drainPermits() > 0 || woken;
  }

  /** Ends the current or the next wait. Any thread may call this. */
  public void wake() {
    signal.release();
  }

  public List<Output> takeOutput() {
    var taken = new ArrayList<Output>();
    if (output != null) {
      output.drainTo(taken);
    }
    return taken;
  }

  void offer(Output piece) {
    if (output != null && output.offer(piece)) {
      wake();
    }
  }

  @Override
  public void close() {
    unsubscribe.accept(this);
  }
}
