package dev.rallish.jobs.core;

import dev.rallish.contract.State;
import dev.rallish.engine.session.Session;

/**
 * The session that last worked in a checkout, and the one rule for whether to use it again.
 *
 * @param sameRequest whether a new session would be started with the same options
 * @param filesUnchanged whether the checkout is as the session left it
 * @param ownBudgetSpent whether it used up its own budget, and not one that it shares
 */
public record LastSession(
    String id, State state, boolean sameRequest, boolean filesUnchanged, boolean ownBudgetSpent) {
  /** What to do with the session. */
  public enum Use {
    /** It is still running. */
    FOLLOW,
    KEEP_RESULT,
    RESUME,
    START_ANOTHER
  }

  /** With {@code moreAsked}, a person has seen its result and wants more done. */
  public Use use(boolean moreAsked) {
    return switch (state) {
      case RUNNING -> Use.FOLLOW;
      case COMPLETED ->
          sameRequest && filesUnchanged && !moreAsked ? Use.KEEP_RESULT : Use.START_ANOTHER;
      case EXHAUSTED, NEEDS_HUMAN, INTERRUPTED -> sameRequest ? Use.RESUME : Use.START_ANOTHER;
      case FAILED, CANCELED -> Use.START_ANOTHER;
    };
  }

  /** Whether it stopped for something that only a person can change. */
  public boolean needsAPerson() {
    return state == State.NEEDS_HUMAN || ownBudgetSpent;
  }

  public static boolean spentItsOwnBudget(Session session) {
    return session.state() == State.EXHAUSTED && session.budgetStatus().firstSpent().isPresent();
  }
}
