package dev.rallish.engine.session;

import java.time.Duration;
import java.time.Instant;

/**
 * The time, as it is passed to the core.
 *
 * @param at the wall clock, used only for timestamps
 * @param sinceLastEvent from a monotonic clock, so that no clock change or sleep moves a deadline
 */
public record Now(Instant at, Duration sinceLastEvent) {

  /** The same moment, once an event has been recorded at it. */
  public Now afterEvent() {
    return new Now(at, Duration.ZERO);
  }
}
