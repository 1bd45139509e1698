package dev.rallish.engine.runner;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.adapters.AgentEvent;
import dev.rallish.contract.Usage;
import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.engine.store.Subscription;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Supervises an agent or a test run, and ends it on a stop request, a spent budget or a timeout.
 */
final class StepSupervisor implements AutoCloseable {
  /**
   * If the model call that exceeds a cap may be the last of the turn, its answer has this long to
   * arrive.
   */
  private static final Duration FINAL_ANSWER_GRACE = Duration.ofMillis(250);

  private static final Duration NO_LIMIT = Duration.ofDays(36_500);

  private final SessionLog log;
  private final Subscription changes;
  private final Predicate<Session> capReached;
  private volatile long lastActivity;
  private volatile boolean stopRequested;
  private volatile boolean mayBeLast;
  private volatile @Nullable RuntimeException failure;
  private volatile Command.@Nullable ReportUsage pendingUsage;

  /** Why work was ended early. */
  enum Cutoff {
    STOP,
    BUDGET,
    TIMEOUT,
    SILENCE
  }

  /** The result of the work. Work that was ended early also returns a result. */
  record Outcome<T>(T result, @Nullable Cutoff cutoff) {}

  StepSupervisor(SessionLog log, Predicate<Session> capReached) {
    this.capReached = capReached;
    this.log = log;
    this.changes = log.subscribe(false);
  }

  /** Any thread may call this. */
  void requestStop() {
    stopRequested = true;
    changes.wake();
  }

  /** Ends a wait for a change. Any thread may call this. */
  void wake() {
    changes.wake();
  }

  boolean stopRequested() {
    return stopRequested;
  }

  /** Called by the agent's listener before it records usage. */
  void expectMore(boolean more) {
    mayBeLast = !more;
  }

  /**
   * Records usage. If the write fails or can wait, the usage stays pending, because it was spent in
   * any case.
   */
  void recordUsage(Command.ReportUsage usage, boolean atOnce) {
    pendingUsage = usage;
    if (atOnce) {
      recordPendingUsage();
    }
  }

  void recordPendingUsage() {
    Command.ReportUsage usage = pendingUsage;
    if (usage != null) {
      log.submit(usage);
      pendingUsage = null;
    }
  }

  /**
   * Ends the work if its listener throws, as it does on a full disk. An agent must never run
   * without its usage being recorded.
   */
  Consumer<AgentEvent> guard(Consumer<AgentEvent> listener) {
    return event -> {
      lastActivity = System.nanoTime();
      try {
        listener.accept(event);
      } catch (RuntimeException e) {
        failure = e;
        changes.wake();
      }
    };
  }

  /**
   * Waits until the session changes, its deadline passes or a stop is requested, but no longer than
   * {@code limit}.
   */
  void awaitChange(@Nullable Duration limit) throws InterruptedException {
    Session session = log.session();
    changes.awaitChange(
        min(
            requireNonNullElse(limit, NO_LIMIT),
            session.plan().rally() && session.hold() == null ? timeLeft(session) : NO_LIMIT));
  }

  /** Waits for this long, unless a stop is requested first. */
  void pause(Duration time) throws InterruptedException {
    long end = System.nanoTime() + time.toNanos();
    while (!stopRequested && until(end).isPositive()) {
      changes.awaitChange(until(end));
    }
  }

  /**
   * Runs the work on a thread of its own.
   *
   * @param end makes the work return
   * @param metered whether token and cost limits can end the work; if false, only time limits can
   */
  <T> Outcome<T> supervise(
      Supplier<T> work,
      Runnable end,
      @Nullable Duration timeout,
      @Nullable Duration silence,
      boolean metered)
      throws InterruptedException {
    failure = null;
    lastActivity = System.nanoTime();
    CompletableFuture<T> result = CompletableFuture.supplyAsync(work, Thread::startVirtualThread);
    CompletableFuture<T> signalled = result.whenComplete((_, _) -> changes.wake());
    Cutoff cutoff = null;
    try {
      cutoff =
          awaitCutoff(
              result,
              System.nanoTime() + requireNonNullElse(timeout, NO_LIMIT).toNanos(),
              requireNonNullElse(silence, NO_LIMIT),
              metered);
    } finally {
      if (!result.isDone()) {
        end.run();
      }
    }
    T value = signalled.join();
    RuntimeException failed = failure;
    if (failed != null) {
      throw failed;
    }
    recordPendingUsage();
    return new Outcome<>(value, cutoff);
  }

  private @Nullable Cutoff awaitCutoff(
      Future<?> result, long firstTimeoutAt, Duration silence, boolean metered)
      throws InterruptedException {
    Usage atCap = null;
    long graceEndsAt = 0;
    long timeoutAt = firstTimeoutAt;
    while (!result.isDone()) {
      Session session = log.session();
      Duration silenceLeft = until(lastActivity + silence.toNanos());
      Duration wait = min(min(timeLeft(session), until(timeoutAt)), silenceLeft);
      if (stopRequested || failure != null) {
        return Cutoff.STOP;
      } else if (session.hold() != null) {
        // The time that a person takes to approve a call does not count toward the agent's timeout.
        long since = System.nanoTime();
        changes.awaitChange(NO_LIMIT);
        lastActivity = System.nanoTime();
        timeoutAt += lastActivity - since;
        continue;
      } else if (!silenceLeft.isPositive()) {
        return Cutoff.SILENCE;
      } else if (session.budgetStatus().deadlinePassed()) {
        return Cutoff.BUDGET;
      } else if (!until(timeoutAt).isPositive()) {
        return Cutoff.TIMEOUT;
      } else if (metered
          && (session.budgetStatus().firstSpent().isPresent() || capReached.test(session))) {
        Usage used = session.spend().open();
        if (atCap == null || (atCap.estimated() && !used.estimated())) {
          atCap = used;
          graceEndsAt = System.nanoTime() + FINAL_ANSWER_GRACE.toNanos();
        }
        boolean keepsSpending =
            !mayBeLast || (!used.estimated() && used.totalTokens() > atCap.totalTokens());
        if (keepsSpending || !until(graceEndsAt).isPositive()) {
          return Cutoff.BUDGET;
        }
        wait = min(wait, until(graceEndsAt));
      } else {
        atCap = null;
      }
      changes.awaitChange(wait.plusMillis(1));
    }
    return null;
  }

  private static Duration timeLeft(Session session) {
    return min(session.budgetStatus().timeLeft().orElse(NO_LIMIT), NO_LIMIT);
  }

  private static Duration until(long nanoTime) {
    return Duration.ofNanos(nanoTime - System.nanoTime());
  }

  private static Duration min(Duration one, Duration other) {
    return one.compareTo(other) < 0 ? one : other;
  }

  @Override
  public void close() {
    changes.close();
  }
}
