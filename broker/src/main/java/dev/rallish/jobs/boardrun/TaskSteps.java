package dev.rallish.jobs.boardrun;

import dev.rallish.contract.TaskState;
import dev.rallish.jobs.core.LastSession;
import dev.rallish.jobs.core.Step;
import dev.rallish.jobs.core.StepResult;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The steps of one task in a board run, each followed by its results. */
interface TaskSteps {
  /** Opens the task's checkout, and looks at what earlier runs have left there. */
  record Inspect(@Nullable String lastSession) implements Step {}

  record AlreadyMerged() implements StepResult {}

  /** The task's test command came with the repository, and the user has not trusted it. */
  record Untrusted() implements StepResult {}

  /**
   * {@code test} is the task's own command as it was when it was found to be trusted. Later steps
   * use no other.
   */
  record Inspected(@Nullable String test, boolean checkoutExisted, @Nullable LastSession last)
      implements StepResult {}

  /** Commits what is unfinished, merges the integration branch in, and runs the set-up command. */
  record UpdateCheckout(@Nullable String earlierSession, boolean hasWork) implements Step {}

  record CheckoutUpdated(
      @Nullable String test, List<String> conflicts, @Nullable CheckFailure setUpFailure)
      implements StepResult {}

  /**
   * Starts a session and waits for its end. {@code note} is what the person who reopened the task
   * wrote.
   */
  record StartSession(
      @Nullable String test,
      List<String> conflicts,
      @Nullable String earlierSession,
      @Nullable String note)
      implements Step {}

  /**
   * Takes the last session over, and waits for its end. With {@code moreBudget}, it gets its
   * preset's budget again.
   */
  record ContinueSession(String session, boolean resume, boolean moreBudget, @Nullable String note)
      implements Step {}

  record Commit(String session) implements Step {}

  record Committed(String commit, List<String> conflictMarks) implements StepResult {}

  /** A conflict that leaves no marks, such as in a binary file, and that no agent has mentioned. */
  record ConflictUndecided(String why) implements StepResult {}

  record Merge(String commit, @Nullable String test) implements Step {}

  record Merged(List<String> paths, boolean tested) implements StepResult {}

  record MergeFailed(CheckFailure failure) implements StepResult {}

  /** Counts a rejection on the board. After too many, the task goes to a person. */
  record SendBack(CheckFailure failure) implements Step {}

  record SentBack() implements StepResult {}

  /** Marks the task as done, and removes its checkout. */
  record Finish(String session, Merged merged) implements Step {}

  /**
   * Gives the claim up, and moves the task to this state.
   *
   * @param output what a failed command printed, for the task's thread
   */
  record Release(TaskState to, String note, @Nullable String output, Verdict verdict)
      implements Step {}

  /** The run no longer holds the task. */
  record Released(Verdict verdict) implements StepResult {}

  /** How a task ended, and what that means for the run. */
  enum Verdict {
    DONE,
    /** Its agents worked, and it needs a person. */
    STUCK,
    /** Something went wrong that may go wrong for every task. */
    FAULT,
    /** It was stopped from outside. */
    LEFT
  }
}
