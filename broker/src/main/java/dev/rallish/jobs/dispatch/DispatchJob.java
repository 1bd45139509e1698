package dev.rallish.jobs.dispatch;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Budget;
import dev.rallish.contract.State;
import dev.rallish.jobs.core.Job;
import dev.rallish.jobs.core.JobKind;
import dev.rallish.jobs.core.JobOutcome;
import dev.rallish.jobs.core.Lane;
import dev.rallish.jobs.core.Next;
import dev.rallish.jobs.core.Step;
import dev.rallish.jobs.core.StepResult.Refused;
import dev.rallish.jobs.core.StepResult.SessionEnded;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The rules that both kinds of dispatch share. Each prepares a worktree, runs one session, and
 * publishes its result.
 */
sealed interface DispatchJob extends JobKind permits IssueJob, PullRequestJob {
  /** Saves the dispatch's record, starts a session, and waits for its end. */
  record StartSession(DispatchRecord.Subject subject) implements Step {}

  /** Like {@link StartSession}, but with the dispatch's last session. */
  record ContinueSession(DispatchRecord.Subject subject, String session, boolean resume)
      implements Step {}

  /** Saves the dispatch's record. With no session, its worktree is only prepared. */
  record Save(
      DispatchRecord.Subject subject,
      @Nullable String session,
      DispatchRecord.@Nullable Outcome outcome)
      implements Step {}

  /**
   * Undoes a failed start: restores the record, and removes the worktree and branch if this job
   * created them.
   */
  record Undo(@Nullable String newBranch) implements Step {}

  DispatchOrder order();

  /** The next step on the way to a session. {@code last} is null at the start. */
  Next prepare(Lane lane, Lane.@Nullable Finished last);

  /** The next step after the session has completed. */
  Step publish(Lane lane, Lane.Finished last);

  /** The branch that this job has made, if any. */
  default @Nullable String newBranch(Lane lane) {
    return null;
  }

  @Override
  default Next next(Job job) {
    Lane lane = job.main();
    Lane.Finished last = lane.last();
    if (last != null && last.step() instanceof Save saved) {
      return Next.end(
          last.result() instanceof Refused refused ? JobOutcome.of(refused) : outcome(saved));
    }
    Optional<SessionEnded> ended = lane.latest(SessionEnded.class);
    if (ended.isEmpty()) {
      return beforeTheSessionEnds(job, last);
    }
    if (!ended.get().completed()) {
      return Next.end(
          JobOutcome.of(ended.get())
              .withHint(
                  ended.get().ownBudgetSpent()
                      ? "Raise its budget, and resume it with: "
                          + order().command(Budget.NONE)
                          + ended
                              .get()
                              .reason()
                              .budgetFlag()
                              .map(flag -> " " + flag + " N")
                              .orElse("")
                      : job.howToResume()));
    }
    // Completed work is published even if the job is told to stop, since that takes only a moment.
    return Next.step(
        requireNonNull(last).result() instanceof Refused refused
            ? save(lane, DispatchRecord.Outcome.of(refused.refusal()))
            : publish(lane, last));
  }

  private Next beforeTheSessionEnds(Job job, Lane.@Nullable Finished last) {
    Lane lane = job.main();
    if (last != null && last.step() instanceof Undo) {
      return Next.end(
          lane.results(Refused.class).stream()
              .findFirst()
              .map(JobOutcome::of)
              .orElseGet(() -> JobOutcome.stopped(job)));
    }
    boolean stoppedEarly =
        job.stopping() && !job.outlivesDaemon() && last != null && lane.session() == null;
    if (stoppedEarly || (last != null && last.result() instanceof Refused)) {
      return Next.step(new Undo(newBranch(lane)));
    }
    if (job.stopping()) {
      return Next.end(JobOutcome.stopped(job));
    }
    DispatchRecord earlier = order().earlier();
    return order().followOnly()
        ? Next.step(
            new ContinueSession(
                requireNonNull(earlier).subject(), requireNonNull(earlier.session()), false))
        : prepare(lane, last);
  }

  /** The subject as the session was given it. */
  default DispatchRecord.Subject subject(Lane lane) {
    return lane.finished().stream()
        .map(Lane.Finished::step)
        .flatMap(
            step ->
                step instanceof StartSession start
                    ? Stream.of(start.subject())
                    : step instanceof ContinueSession last
                        ? Stream.of(last.subject())
                        : Stream.empty())
        .findFirst()
        .orElseThrow();
  }

  default Step save(Lane lane, DispatchRecord.Outcome outcome) {
    return new Save(subject(lane), lane.get(SessionEnded.class).session(), outcome);
  }

  /** Ends a job that leaves the dispatch as it was. */
  default Next nothingToDo() {
    return Next.end(JobOutcome.of(State.COMPLETED, "There was nothing new to do.", null));
  }

  private JobOutcome outcome(Save saved) {
    DispatchRecord.Outcome outcome = saved.outcome();
    if (outcome == null) {
      return JobOutcome.of(State.COMPLETED, "Its worktree is ready.", null);
    }
    State state =
        outcome.fault() != null
            ? State.FAILED
            : outcome.hint() != null ? State.NEEDS_HUMAN : State.COMPLETED;
    return JobOutcome.of(state, outcome.detail(), outcome.hint()).about(saved.session());
  }

  @Override
  default String repo() {
    return order().repo();
  }

  @Override
  default String ownResumeCommand(Job job) {
    return order().command(job.terms().budget());
  }
}
