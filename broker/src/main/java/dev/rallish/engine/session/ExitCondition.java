package dev.rallish.engine.session;

import dev.rallish.contract.Reason;
import org.jspecify.annotations.Nullable;

/**
 * A value of {@code exit_when}: a goal, or a budget that ends the session normally when it is
 * spent.
 */
public enum ExitCondition {
  TESTS_PASS(null),
  REVIEWER_APPROVED(null),
  AGENT_DONE(null),
  TURNS_EXHAUSTED(Reason.TURNS_EXHAUSTED),
  TOKENS_EXHAUSTED(Reason.TOKENS_EXHAUSTED),
  COST_EXHAUSTED(Reason.COST_EXHAUSTED),
  DEADLINE_PASSED(Reason.DEADLINE_PASSED);

  private final @Nullable Reason spent;

  ExitCondition(@Nullable Reason spent) {
    this.spent = spent;
  }

  public boolean goal() {
    return spent == null;
  }

  boolean accepts(Reason reason) {
    return spent == reason;
  }
}
