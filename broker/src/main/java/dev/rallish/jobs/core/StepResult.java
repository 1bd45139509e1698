package dev.rallish.jobs.core;

import dev.rallish.contract.Problem;
import dev.rallish.contract.Reason;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.State;

/**
 * The result of a step. A result is a record, and its name in snake_case is its type in the log.
 */
public interface StepResult {
  /** The step succeeded, and has no data to report. */
  record Done() implements StepResult {}

  /** The step failed. */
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
   * @param jobBudgetSpent whether the job has no budget left for another session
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
