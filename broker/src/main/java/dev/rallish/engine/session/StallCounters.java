package dev.rallish.engine.session;

import dev.rallish.contract.Reason;

/**
 * Signs that a session is making no progress, counted since it started or was resumed.
 *
 * @param unchangedTurns consecutive turns that did not change the tree, the scratchpad or the
 *     role's report
 * @param lockout remains after a resume, unless the lockout is why the session stopped
 */
public record StallCounters(int unchangedTurns, int rejections, Lockout lockout) {
  static final StallCounters NONE = new StallCounters(0, 0, Lockout.NONE);

  StallCounters after(boolean quiet, boolean rejected) {
    return new StallCounters(
        quiet ? unchangedTurns + 1 : 0,
        rejected ? rejections + 1 : rejections,
        rejected ? lockout.rejected() : lockout);
  }

  StallCounters writtenBy(Role role) {
    return new StallCounters(unchangedTurns, rejections, lockout.writtenBy(role));
  }

  StallCounters resumedFrom(Reason reason) {
    return reason == Reason.LOCKED_OUT ? NONE : new StallCounters(0, 0, lockout);
  }
}
