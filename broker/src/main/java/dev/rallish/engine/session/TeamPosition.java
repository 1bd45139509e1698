package dev.rallish.engine.session;

import org.jspecify.annotations.Nullable;

/**
 * A role's place in a team.
 *
 * @param member the member who has the role, or a specialist's own name
 * @param under the role that a standby replaces, or the role that may ask a specialist; null for a
 *     regular role, and for an adviser, whom any role may ask
 * @param why this member was picked, or what a specialist is good for
 */
public record TeamPosition(String member, Duty duty, @Nullable String under, @Nullable String why) {

  /** When a role gets the baton. */
  public enum Duty {
    /** In the normal order. */
    REGULAR,
    /** Instead of a role that is locked out. */
    STANDBY,
    /** To answer one question. */
    SPECIALIST
  }

  public static TeamPosition regular(String member, @Nullable String why) {
    return new TeamPosition(member, Duty.REGULAR, null, why);
  }
}
