package dev.rallish.engine.store;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Runs one session's slow tasks in order, outside its write lock. Thread-safe. */
final class BackgroundTasks {
  private static final Logger LOG = System.getLogger(BackgroundTasks.class.getName());

  /** Long enough for one task to wait for a team's lock, give up, and tell the user. */
  private static final Duration WAIT_LIMIT = Duration.ofSeconds(40);

  private CompletableFuture<Void> last = CompletableFuture.completedFuture(null);

  /** Returns at once. A task that fails does not stop those after it. */
  synchronized void add(Runnable task) {
    last =
        last.thenRunAsync(task, Thread::startVirtualThread)
            .exceptionally(
                failure -> {
                  LOG.log(Level.WARNING, "A session's background task failed", failure);
                  return null;
                });
  }

  /**
   * Waits for the tasks that were added so far. After the limit, it returns and the tasks keep
   * running.
   */
  void await() {
    pending().completeOnTimeout(null, WAIT_LIMIT.toMillis(), TimeUnit.MILLISECONDS).join();
  }

  /** A copy, so that a waiter who gives up does not let the next task start early. */
  private synchronized CompletableFuture<Void> pending() {
    return last.copy();
  }
}
