package dev.rallish.contract;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A line of a job's or a watch's progress.
 *
 * @param task null if the line is about the whole run
 * @param session the session that has just started, for a client that wants to follow it
 */
public record RunNews(
    Instant at,
    Kind kind,
    @Nullable String task,
    String text,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String session) {
  public RunNews(Instant at, Kind kind, @Nullable String task, String text) {
    this(at, kind, task, text, null);
  }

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
