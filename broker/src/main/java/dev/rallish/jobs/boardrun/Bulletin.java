package dev.rallish.jobs.boardrun;

import dev.rallish.contract.RunNews;
import dev.rallish.platform.text.Clip;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A run's or a watch's progress, for those who watch it. It is not state, and is lost with the
 * daemon.
 */
public final class Bulletin {
  private static final int MAX_KEPT = 2_000;
  private static final int MAX_TEXT_CHARS = 600;

  private final ArrayDeque<RunNews> kept = new ArrayDeque<>();
  private long count;
  private boolean over;

  /** News, and how much there has been in all. */
  public record Page(List<RunNews> news, long count, boolean over) {}

  public synchronized void post(RunNews.Kind kind, @Nullable String task, String text) {
    kept.add(new RunNews(Instant.now(), kind, task, Clip.line(text, MAX_TEXT_CHARS)));
    if (kept.size() > MAX_KEPT) {
      kept.remove();
    }
    count++;
    notifyAll();
  }

  public synchronized void close() {
    over = true;
    notifyAll();
  }

  /** What has been posted after this many, once there is any, the run is over or the time is up. */
  public synchronized Page after(long seen, Duration limit) throws InterruptedException {
    long end = System.nanoTime() + limit.toNanos();
    while (count <= seen && !over && end - System.nanoTime() > 0) {
      TimeUnit.NANOSECONDS.timedWait(this, end - System.nanoTime());
    }
    return new Page(
        kept.stream().skip(Math.max(0, seen - (count - kept.size()))).toList(), count, over);
  }
}
