package dev.rallish.contract;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A line of a run's progress.
 *
 * @param task null for what concerns the whole run
 */
public record RunNews(Instant at, Kind kind, @Nullable String task, String text) {
  /** What has happened. */
  public enum Kind {
    BEGAN,
    STARTED,
    TURN,
    SENT_BACK,
    MERGED,
    NEEDS_HUMAN,
    NOTICE,
    /** A watch's item or extension has succeeded. */
    DONE
  }
}
