package dev.rallish.engine.session;

import org.jspecify.annotations.Nullable;

/**
 * A role's place in a team.
 *
 * @param member who sits in it, or a specialist's own name
 * @param under the role that a standby stands in for, or the one that may ask a specialist; null
 *     for a regular, and for an adviser, whom all may ask
 * @param why this member was picked, or what a specialist is good for
 */
public record Post(String member, Duty duty, @Nullable String under, @Nullable String why) {

  /** When a role gets the baton. */
  public enum Duty {
    /** In its turn. */
    REGULAR,
    /** In the turn of a role that is locked out. */
    STANDBY,
    /** To answer one question. */
    SPECIALIST
  }

  public static Post regular(String member, @Nullable String why) {
    return new Post(member, Duty.REGULAR, null, why);
  }
}
