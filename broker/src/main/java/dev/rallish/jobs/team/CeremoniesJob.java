package dev.rallish.jobs.team;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Reason;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.State;
import dev.rallish.jobs.core.CommandFlags;
import dev.rallish.jobs.core.Job;
import dev.rallish.jobs.core.JobKind;
import dev.rallish.jobs.core.JobOutcome;
import dev.rallish.jobs.core.Lane;
import dev.rallish.jobs.core.Next;
import dev.rallish.jobs.core.Step;
import dev.rallish.jobs.core.StepResult;
import dev.rallish.jobs.core.StepResult.Refused;
import dev.rallish.jobs.core.StepResult.SessionEnded;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Holds a team's ceremonies before and after one session, the work. That session is created first,
 * so that the caller gets its id, and it waits until the ceremonies before it have ended. The work
 * and the ceremonies share the job's tokens, cost and time.
 *
 * @param request how the work was asked for
 * @param before the names of the ceremonies that are due before it
 * @param after those that may be due after it
 * @param resumesAlone false if the job that runs the work, and pays for its ceremonies, does not
 *     resume alone
 */
record CeremoniesJob(
    String work, StartRequest request, List<String> before, List<After> after, boolean resumesAlone)
    implements JobKind {
  /** A ceremony, and the outcomes of the work after which it is held. */
  record After(String name, boolean always, boolean ifRejected, boolean ifFailed) {}

  /** {@code earlier} is the session whose outcome the participants are told. */
  record HoldCeremony(String name, @Nullable String earlier, boolean beforeWork) implements Step {}

  /** The work no longer waits, since a person has stopped it or resumed it. */
  record Skipped() implements StepResult {}

  /**
   * Gives the work the ceremonies' outcome and what is left of the budget, and waits for its end.
   */
  record RunWork(List<String> meetings) implements Step {}

  record StopWork(String why) implements Step {}

  @Override
  public Next next(Job job) {
    Lane lane = job.main();
    Optional<Lane.Finished> ran =
        lane.finished().stream().filter(each -> each.step() instanceof RunWork).findFirst();
    return ran.isPresent()
        ? afterWork(job, ran.get())
        : beforeWork(job, lane.after(job.resumedAtSeq()).last());
  }

  /**
   * {@code last} is null also just after a resume, which removes whatever kept the work from
   * starting.
   */
  private Next beforeWork(Job job, Lane.@Nullable Finished last) {
    Lane lane = job.main();
    if (last != null && last.step() instanceof StopWork stop) {
      return Next.end(notBegun(job, stop));
    }
    if (job.stopping()) {
      return job.outlivesDaemon()
          ? Next.end(JobOutcome.stopped(job))
          : Next.step(new StopWork(requireNonNull(job.stop()).detail()));
    }
    List<Lane.Finished> held =
        lane.finished().stream().filter(each -> each.step() instanceof HoldCeremony).toList();
    Optional<String> obstacle =
        held.isEmpty() || lane.finished().getLast().step() instanceof StopWork
            ? Optional.empty()
            : obstacle(held.getLast().result());
    if (obstacle.isPresent()) {
      return Next.step(
          new StopWork(
              "The work has not begun: " + before.get(held.size() - 1) + " " + obstacle.get()));
    }
    List<String> meetings =
        lane.results(SessionEnded.class).stream().map(SessionEnded::session).toList();
    return Next.step(
        held.size() < before.size()
            ? new HoldCeremony(
                before.get(held.size()), meetings.isEmpty() ? null : meetings.getLast(), true)
            : new RunWork(meetings));
  }

  private static Optional<String> obstacle(StepResult meeting) {
    return switch (meeting) {
      case Refused refused -> Optional.of("cannot be held: " + refused.text());
      case SessionEnded ended when ended.jobBudgetSpent() -> Optional.of("spent the budget.");
      case SessionEnded ended
          when ended.state() == State.NEEDS_HUMAN || ended.state() == State.CANCELED ->
          Optional.of("did not complete.");
      default -> Optional.empty();
    };
  }

  private JobOutcome notBegun(Job job, StopWork stop) {
    List<Lane.Finished> steps = job.main().finished();
    StepResult cause = steps.size() < 2 ? null : steps.get(steps.size() - 2).result();
    String hint =
        "Start the work anyway with: "
            + ownResumeCommand(job)
            + (cause instanceof SessionEnded meeting && meeting.jobBudgetSpent()
                ? CommandFlags.of(job.terms().budget())
                : "");
    if (job.stopping()) {
      return JobOutcome.stopped(job).about(work);
    }
    return cause instanceof SessionEnded meeting
        ? JobOutcome.of(
                meeting.jobBudgetSpent() ? State.EXHAUSTED : State.NEEDS_HUMAN, stop.why(), hint)
            .about(meeting.session())
        : JobOutcome.of((Refused) requireNonNull(cause));
  }

  private Next afterWork(Job job, Lane.Finished ran) {
    if (!(ran.result() instanceof SessionEnded ended)) {
      return Next.end(JobOutcome.of((Refused) ran.result()));
    }
    // A question is not a failure. And if the agents could not run, they cannot hold a ceremony
    // either.
    boolean failed =
        ended.state() == State.EXHAUSTED
            || (ended.state() == State.NEEDS_HUMAN && ended.reason() != Reason.AGENT_BLOCKED);
    List<After> due =
        after.stream()
            .filter(
                each ->
                    failed
                        ? each.ifFailed()
                        : ended.completed()
                            && (each.always() || (ended.rejections() > 0 && each.ifRejected())))
            .toList();
    Lane since = job.main().after(ran.seq());
    boolean canceled =
        since
            .latest(SessionEnded.class)
            .filter(meeting -> meeting.state() == State.CANCELED)
            .isPresent();
    // A daemon that stops leaves the rest to the next one, if it can.
    if (since.finished().size() < due.size() && job.stopping() && job.outlivesDaemon()) {
      return Next.end(JobOutcome.stopped(job));
    }
    return since.finished().size() >= due.size() || canceled || job.stopping()
        ? Next.end(JobOutcome.of(ended))
        : Next.step(new HoldCeremony(due.get(since.finished().size()).name(), work, false));
  }

  @Override
  public String title() {
    return "the ceremonies of session " + work;
  }

  @Override
  public String repo() {
    return requireNonNull(request.repo());
  }

  @Override
  public String ownResumeCommand(Job job) {
    return "rallish session resume " + work;
  }

  @Override
  public boolean resumesWith(Job job, String session) {
    return session.equals(work)
        && (job.resumable()
            || job.main().finished().stream().noneMatch(each -> each.step() instanceof RunWork));
  }
}
