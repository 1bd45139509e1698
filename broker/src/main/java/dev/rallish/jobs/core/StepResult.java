package dev.rallish.jobs.core;

import dev.rallish.contract.Problem;
import dev.rallish.contract.Reason;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.State;

/** What came of a step. A result is a record, and its name in snake_case is its type in the log. */
public interface StepResult {
  /** It succeeded, and there is no more to say. */
  record Done() implements StepResult {}

  /** It could not be carried out. */
  record Refused(Problem problem) implements StepResult {
    public Refusal refusal() {
      return Refusal.of(problem);
    }

    /** The cause and the fix, as sentences. */
    public String text() {
      return problem.detail() + ". " + problem.hint();
    }
  }

  /**
   * A session has stopped, and its processes are gone.
   *
   * @param ownBudgetSpent whether it used up its own budget, and not one that it shares
   * @param jobBudgetSpent whether the job can pay for no further session
   */
  record SessionEnded(
      String session,
      State state,
      Reason reason,
      String detail,
      boolean testsFail,
      int rejections,
      boolean ownBudgetSpent,
      boolean jobBudgetSpent)
      implements StepResult {
    public boolean completed() {
      return state == State.COMPLETED;
    }
  }
}
