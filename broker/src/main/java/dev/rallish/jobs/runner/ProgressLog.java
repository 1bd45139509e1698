package dev.rallish.jobs.runner;

import dev.rallish.contract.RunNews;
import dev.rallish.engine.store.Clock;
import dev.rallish.platform.text.Clip;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A job's or a watch's progress, for those who follow it. It is not state, and is lost with the
 * daemon.
 */
public final class ProgressLog {
  private static final int MAX_KEPT = 2_000;
  private static final int MAX_TEXT_CHARS = 600;

  private final ArrayDeque<RunNews> kept = new ArrayDeque<>();
  private final CompletableFuture<Void> sessionOrEnd = new CompletableFuture<>();
  private final Clock clock;
  private long count;
  private boolean over;

  /** Some news, and the number of all news so far. */
  public record Page(List<RunNews> news, long count, boolean over) {}

  public ProgressLog(Clock clock) {
    this.clock = clock;
  }

  public void post(RunNews.Kind kind, @Nullable String task, String text) {
    add(new RunNews(clock.wall(), kind, task, Clip.line(text, MAX_TEXT_CHARS)));
  }

  /** Says that a step now runs this session. */
  public void started(String session, @Nullable String task, String text) {
    add(
        new RunNews(
            clock.wall(), RunNews.Kind.STARTED, task, Clip.line(text, MAX_TEXT_CHARS), session));
    sessionOrEnd.complete(null);
  }

  /** Waits until a session has started or the job has ended, and returns all news so far. */
  public List<RunNews> untilASessionStarts() {
    sessionOrEnd.join();
    synchronized (this) {
      return List.copyOf(kept);
    }
  }

  private synchronized void add(RunNews news) {
    kept.add(news);
    if (kept.size() > MAX_KEPT) {
      kept.remove();
    }
    count++;
    notifyAll();
  }

  public synchronized void close() {
    over = true;
    sessionOrEnd.complete(null);
    notifyAll();
  }

  /**
   * Waits for news after the first {@code seen}, and returns it. Also returns at the end, or after
   * the time limit.
   */
  public synchronized Page after(long seen, Duration limit) throws InterruptedException {
    long end = System.nanoTime() + limit.toNanos();
    while (count <= seen && !over && end - System.nanoTime() > 0) {
      TimeUnit.NANOSECONDS.timedWait(this, end - System.nanoTime());
    }
    return new Page(
        kept.stream().skip(Math.max(0, seen - (count - kept.size()))).toList(), count, over);
  }
}
