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
final class Watch implements AutoCloseable {
  /**
   * If the model call that exceeds a cap may be the last of the turn, its answer has this long to
   * arrive.
   */
  private static final Duration LAST_WORD = Duration.ofMillis(250);

  private static final Duration NO_LIMIT = Duration.ofDays(36_500);

  private final SessionLog log;
  private final Subscription news;
  private final Predicate<Session> capReached;
  private volatile long lastSign;
  private volatile boolean stopRequested;
  private volatile boolean mayBeLast;
  private volatile @Nullable RuntimeException failure;
  private volatile Command.@Nullable ReportUsage owed;

  /** Why work was ended early. */
  enum Cut {
    STOP,
    BUDGET,
    TIMEOUT,
    SILENCE
  }

  /** The result of the work. Work that was ended early also returns a result. */
  record Outcome<T>(T result, @Nullable Cut cut) {}

  Watch(SessionLog log, Predicate<Session> capReached) {
    this.capReached = capReached;
    this.log = log;
    this.news = log.subscribe(false);
  }

  /** Any thread may call this. */
  void requestStop() {
    stopRequested = true;
    news.wake();
  }

  /** Ends a wait for a change. Any thread may call this. */
  void wake() {
    news.wake();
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
  void book(Command.ReportUsage usage, boolean atOnce) {
    owed = usage;
    if (atOnce) {
      bookWhatIsOwed();
    }
  }

  void bookWhatIsOwed() {
    Command.ReportUsage usage = owed;
    if (usage != null) {
      log.submit(usage);
      owed = null;
    }
  }

  /**
   * Ends the work if its listener throws, as it does on a full disk. An agent must never run
   * without its usage being recorded.
   */
  Consumer<AgentEvent> guarding(Consumer<AgentEvent> listener) {
    return event -> {
      lastSign = System.nanoTime();
      try {
        listener.accept(event);
      } catch (RuntimeException e) {
        failure = e;
        news.wake();
      }
    };
  }

  /**
   * Waits until the session changes, its deadline passes or a stop is requested, but no longer than
   * {@code limit}.
   */
  void awaitChange(@Nullable Duration limit) throws InterruptedException {
    Session session = log.session();
    news.awaitNews(
        min(
            requireNonNullElse(limit, NO_LIMIT),
            session.plan().rally() && session.hold() == null ? timeLeft(session) : NO_LIMIT));
  }

  /** Waits for this long, unless a stop is requested first. */
  void pause(Duration time) throws InterruptedException {
    long end = System.nanoTime() + time.toNanos();
    while (!stopRequested && until(end).isPositive()) {
      news.awaitNews(until(end));
    }
  }

  /**
   * Runs the work on a thread of its own.
   *
   * @param end makes the work return
   * @param metered whether token and cost limits can end the work; if false, only time limits can
   */
  <T> Outcome<T> over(
      Supplier<T> work,
      Runnable end,
      @Nullable Duration timeout,
      @Nullable Duration silence,
      boolean metered)
      throws InterruptedException {
    failure = null;
    lastSign = System.nanoTime();
    CompletableFuture<T> result = CompletableFuture.supplyAsync(work, Thread::startVirtualThread);
    CompletableFuture<T> signalled = result.whenComplete((_, _) -> news.wake());
    Cut cut = null;
    try {
      cut =
          awaitCut(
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
    bookWhatIsOwed();
    return new Outcome<>(value, cut);
  }

  private @Nullable Cut awaitCut(
      Future<?> result, long firstTimeoutAt, Duration silence, boolean metered)
      throws InterruptedException {
    Usage atCap = null;
    long graceEndsAt = 0;
    long timeoutAt = firstTimeoutAt;
    while (!result.isDone()) {
      Session session = log.session();
      Duration silenceLeft = until(lastSign + silence.toNanos());
      Duration wait = min(min(timeLeft(session), until(timeoutAt)), silenceLeft);
      if (stopRequested || failure != null) {
        return Cut.STOP;
      } else if (session.hold() != null) {
        // The time that a person takes to approve a call does not count toward the agent's timeout.
        long since = System.nanoTime();
        news.awaitNews(NO_LIMIT);
        lastSign = System.nanoTime();
        timeoutAt += lastSign - since;
        continue;
      } else if (!silenceLeft.isPositive()) {
        return Cut.SILENCE;
      } else if (session.allowance().deadlinePassed()) {
        return Cut.BUDGET;
      } else if (!until(timeoutAt).isPositive()) {
        return Cut.TIMEOUT;
      } else if (metered
          && (session.allowance().firstSpent().isPresent() || capReached.test(session))) {
        Usage used = session.spend().open();
        if (atCap == null || (atCap.estimated() && !used.estimated())) {
          atCap = used;
          graceEndsAt = System.nanoTime() + LAST_WORD.toNanos();
        }
        boolean keepsSpending =
            !mayBeLast || (!used.estimated() && used.totalTokens() > atCap.totalTokens());
        if (keepsSpending || !until(graceEndsAt).isPositive()) {
          return Cut.BUDGET;
        }
        wait = min(wait, until(graceEndsAt));
      } else {
        atCap = null;
      }
      news.awaitNews(wait.plusMillis(1));
    }
    return null;
  }

  private static Duration timeLeft(Session session) {
    return min(session.allowance().timeLeft().orElse(NO_LIMIT), NO_LIMIT);
  }

  private static Duration until(long nanoTime) {
    return Duration.ofNanos(nanoTime - System.nanoTime());
  }

  private static Duration min(Duration one, Duration other) {
    return one.compareTo(other) < 0 ? one : other;
  }

  @Override
  public void close() {
    news.close();
  }
}
