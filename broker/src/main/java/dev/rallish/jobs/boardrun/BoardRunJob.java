package dev.rallish.jobs.boardrun;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.State;
import dev.rallish.engine.session.StopCause;
import dev.rallish.jobs.core.CommandFlags;
import dev.rallish.jobs.core.Job;
import dev.rallish.jobs.core.JobKind;
import dev.rallish.jobs.core.JobOutcome;
import dev.rallish.jobs.core.Lane;
import dev.rallish.jobs.core.Next;
import dev.rallish.jobs.core.Step;
import dev.rallish.jobs.core.StepResult;
import dev.rallish.jobs.core.StepResult.Refused;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.board.rules.Change;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Works through a board. Its main lane claims tasks up to the parallel limit, and each claim gets a
 * lane that {@link TaskRules} controls.
 *
 * @param doneBefore what the run had finished when a version without job logs was interrupted
 */
public record BoardRunJob(RunOptions options, List<String> doneBefore) implements JobKind {
  /** Removes the checkouts of merged tasks, and merges in the user's latest commits. */
  record Prepare() implements Step {}

  /** Claims a ready task. It waits for one as long as other tasks are being worked on. */
  record ClaimTask() implements Step {}

  /** The task's last moves before and after the claim. */
  record Claimed(String lane, Change.Moved before, Change.Moved after) implements StepResult {}

  record NothingToClaim() implements StepResult {}

  /** Lines that the run wrote are gone from the board's file. */
  record BoardLostLines() implements StepResult {}

  record CountLeft() implements Step {}

  /**
   * {@code budgetSpent} says why no ready task could be started, if that is because of the budget.
   */
  record Left(int tasks, @Nullable String budgetSpent) implements StepResult {}

  /** Moves the user's branch to the result. */
  record MoveUsersBranch() implements Step {}

  record BranchMoved(@Nullable String branch) implements StepResult {}

  /** Saves how the run ended, and removes its scratch checkout. */
  record Conclude(State state, String detail, @Nullable String mergedInto) implements Step {}

  @Override
  public Next next(Job job) {
    Lane main = job.main().after(job.resumedAtSeq());
    BoardRunState run = BoardRunState.of(job);
    Lane.Finished last = main.last();
    if (last != null && last.step() instanceof Conclude end) {
      return Next.end(outcome(job, end, last.result()));
    }
    Optional<Next> stop = job.stopping() ? Optional.empty() : reasonToStop(last, run);
    if (stop.isPresent()) {
      return stop.get();
    }
    var steps = new LinkedHashMap<>(run.steps());
    boolean claiming =
        !job.stopping() && !run.tooManyFaults() && main.latest(NothingToClaim.class).isEmpty();
    if (claiming && steps.size() < options.parallel()) {
      steps.put(Job.MAIN, last == null ? new Prepare() : new ClaimTask());
    } else if (steps.isEmpty()) {
      steps.put(Job.MAIN, wrapUp(job, main, run));
    }
    return new Next.Steps(steps);
  }

  private static Optional<Next> reasonToStop(Lane.@Nullable Finished last, BoardRunState run) {
    if (last != null && last.result() instanceof BoardLostLines) {
      return Optional.of(
          new Next.Stop(
              StopCause.INTERRUPT,
              "The board has lost lines that this run wrote, as after git stash or a switch. Bring them back first."));
    }
    Optional<Refused> failure =
        last != null
                && last.result() instanceof Refused refused
                && !(last.step() instanceof MoveUsersBranch)
            ? Optional.of(refused)
            : run.releaseFailure();
    return failure.map(refused -> new Next.Stop(StopCause.BROKER_ERROR, refused.text()));
  }

  private Step wrapUp(Job job, Lane main, BoardRunState run) {
    if (main.finished().stream().noneMatch(each -> each.step() instanceof CountLeft)) {
      return new CountLeft();
    }
    Lane.Finished last = requireNonNull(main.last());
    boolean branchTried = last.step() instanceof MoveUsersBranch;
    if (options.merge() && !branchTried && !job.stopping()) {
      return new MoveUsersBranch();
    }
    Conclude end =
        judge(branchTried ? null : job.stop(), main.latest(Left.class).orElse(null), run);
    return switch (last.result()) {
      case BranchMoved moved -> new Conclude(end.state(), end.detail(), moved.branch());
      case Refused refused when branchTried ->
          new Conclude(
              end.state() == State.COMPLETED ? State.NEEDS_HUMAN : end.state(),
              end.detail() + " Your branch was not moved: " + refused.problem().detail(),
              null);
      default -> end;
    };
  }

  /** {@code left} is null only if the board could not be read, which has stopped the run. */
  private static Conclude judge(Next.@Nullable Stop stop, @Nullable Left left, BoardRunState run) {
    if (left == null || (stop != null && stop.how() != StopCause.OUT_OF_TIME)) {
      return new Conclude(
          requireNonNull(stop).how() == StopCause.BROKER_ERROR ? State.FAILED : State.INTERRUPTED,
          stop.detail(),
          null);
    }
    if (left.tasks() == 0) {
      return new Conclude(State.COMPLETED, "No task is left.", null);
    }
    if (left.budgetSpent() != null) {
      return new Conclude(State.EXHAUSTED, left.budgetSpent(), null);
    }
    return run.tooManyFaults()
        ? new Conclude(
            State.FAILED,
            "It stopped when "
                + BoardRunState.MAX_FAULTS_IN_A_ROW
                + " tasks in a row could not be worked on.",
            null)
        : new Conclude(
            State.NEEDS_HUMAN, "This run cannot start any of the tasks that are left.", null);
  }

  private JobOutcome outcome(Job job, Conclude end, StepResult saved) {
    String hint =
        switch (end.state()) {
          case COMPLETED -> null;
          case EXHAUSTED, INTERRUPTED -> job.howToResume();
          default -> "See what is left with: rallish task list --repo " + Words.quoted(repo());
        };
    return JobOutcome.of(
        end.state(),
        end.detail()
            + (saved instanceof Refused refused
                ? " Its record was not saved: " + refused.text()
                : ""),
        hint);
  }

  @Override
  public String title() {
    return "the board";
  }

  @Override
  public String repo() {
    return options.root();
  }

  @Override
  public boolean runsSessionsInParallel() {
    return true;
  }

  /** Its claims are released when its daemon dies, and its watch may have lost its own. */
  @Override
  public boolean resumesAlone() {
    return false;
  }

  @Override
  public String ownResumeCommand(Job job) {
    // Only a watch names the tasks, and no flag of task run can.
    return options.only() == null
        ? "rallish task run" + options.flags() + CommandFlags.of(job.terms().budget())
        : "rallish watch --execute"
            + CommandFlags.flag("--repo", repo())
            + ", with its other flags as before";
  }
}
