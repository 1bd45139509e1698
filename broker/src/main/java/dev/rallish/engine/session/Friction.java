package dev.rallish.engine.session;

import dev.rallish.contract.Reason;

/**
 * Signs that a session is making no progress, counted since it started or was resumed.
 *
 * @param quietTurns consecutive turns that did not change the tree, the scratchpad or the role's
 *     report
 * @param lockout remains after a resume, unless the lockout is why the session stopped
 */
public record Friction(int quietTurns, int rejections, Lockout lockout) {
  static final Friction NONE = new Friction(0, 0, Lockout.NONE);

  Friction after(boolean quiet, boolean rejected) {
    return new Friction(
        quiet ? quietTurns + 1 : 0,
        rejected ? rejections + 1 : rejections,
        rejected ? lockout.rejected() : lockout);
  }

  Friction writtenBy(Role role) {
    return new Friction(quietTurns, rejections, lockout.writtenBy(role));
  }

  Friction resumedFrom(Reason reason) {
    return reason == Reason.LOCKED_OUT ? NONE : new Friction(0, 0, lockout);
  }
}
