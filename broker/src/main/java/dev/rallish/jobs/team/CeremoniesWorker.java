package dev.rallish.jobs.team;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Reason;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.RunNews;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.Teamwork;
import dev.rallish.engine.service.StartOptions;
import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.session.PromptSection;
import dev.rallish.engine.session.StopCause;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.jobs.core.Spending;
import dev.rallish.jobs.core.Step;
import dev.rallish.jobs.core.StepResult;
import dev.rallish.jobs.core.StepResult.Done;
import dev.rallish.jobs.runner.JobRunner;
import dev.rallish.jobs.runner.JobWorker;
import dev.rallish.jobs.runner.RunningJob;
import dev.rallish.jobs.team.CeremoniesJob.HoldCeremony;
import dev.rallish.jobs.team.CeremoniesJob.RunWork;
import dev.rallish.jobs.team.CeremoniesJob.Skipped;
import dev.rallish.jobs.team.CeremoniesJob.StopWork;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.team.sessions.CeremonySessions;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** Carries out the steps of {@link CeremoniesJob}. */
record CeremoniesWorker(CeremoniesJob kind, RunningJob job, JobRunner jobs) implements JobWorker {
  private static final long QUEUE_POLL_MILLIS = 100;

  @Override
  public StepResult take(String lane, Step step) throws IOException, InterruptedException {
    SessionLog work = jobs.sessions().find(kind.work());
    return switch (step) {
      case HoldCeremony ceremony when ceremony.beforeWork() -> holdBefore(lane, ceremony, work);
      case HoldCeremony ceremony -> holdAfter(lane, ceremony);
      case RunWork run -> runWork(lane, run, work);
      case StopWork stop -> {
        job.sessions().stop(work, stop.why());
        yield new Done();
      }
      default -> throw new IllegalStateException("Ceremonies have no step " + step);
    };
  }

  /** If the waiting work is stopped, its ceremony stops too. */
  private StepResult holdBefore(String lane, HoldCeremony ceremony, SessionLog work)
      throws IOException, InterruptedException {
    if (!work.session().heldFor(SessionView.WaitingFor.CEREMONY)) {
      return new Skipped();
    }
    Thread watcher =
        Thread.startVirtualThread(
            () -> {
              try {
                Event.Ended ending = requireNonNull(work.awaitStop().ending());
                job.requestStop(
                    ending.reason() == Reason.DAEMON_STOPPED
                        ? StopCause.DAEMON_STOPPED
                        : StopCause.INTERRUPT,
                    ending.detail());
              } catch (InterruptedException e) {
                // The ceremony is over.
              }
            });
    try {
      // The ceremonies of an A2A task wait in the same queue as the task.
      while (!job.job().stopping() && jobs.sessions().waitsInQueue(work)) {
        job.stopSignal()
            .copy()
            .completeOnTimeout(null, QUEUE_POLL_MILLIS, TimeUnit.MILLISECONDS)
            .join();
      }
      return hold(lane, ceremony);
    } finally {
      watcher.interrupt();
    }
  }

  private StepResult holdAfter(String lane, HoldCeremony ceremony)
      throws IOException, InterruptedException {
    try {
      return hold(lane, ceremony);
    } catch (Refusal e) {
      job.progress()
          .post(
              RunNews.Kind.NOTICE,
              null,
              ceremony.name()
                  + " was not held: "
                  + e.getMessage()
                  + ". Hold it with: rallish team ceremony "
                  + Words.quoted(ceremony.name())
                  + " --after "
                  + kind.work());
      throw e;
    }
  }

  private StepResult hold(String lane, HoldCeremony ceremony)
      throws IOException, InterruptedException {
    StartRequest.Local local =
        job.local(kind.request().local())
            .with(new Teamwork(Teamwork.Use.MEMORY, null, ceremony.name(), ceremony.earlier()));
    Optional<RunningJob> owner = ownerOf(jobs, kind.work());
    StartOptions startOptions =
        StartOptions.NONE.beforeStart(
            id -> owner.ifPresent(other -> other.sessions().join(null, id, Spending.NOTHING)));
    // A ceremony that was started earlier keeps its limits, which may be lower than the job's.
    Optional<SessionLog> started = job.sessions().startedBefore(lane);
    SessionLog meeting =
        started.isPresent()
            ? started.get()
            : job.sessions()
                .startOnce(lane, kind.request().toBuilder().local(local).build(), startOptions);
    try {
      return job.sessions().finish(meeting, ceremony.name());
    } finally {
      owner.ifPresent(other -> other.budget().update(meeting.session()));
    }
  }

  /** The job that runs the work, such as a board run. It pays for the work's ceremonies too. */
  static Optional<RunningJob> ownerOf(JobRunner jobs, String work) {
    return jobs.running().stream()
        .filter(
            other ->
                !(other.job().kind() instanceof CeremoniesJob)
                    && other.job().sessions().containsKey(work))
        .findFirst();
  }

  private StepResult runWork(String lane, RunWork step, SessionLog work)
      throws InterruptedException {
    job.sessions().join(lane, kind.work(), Spending.NOTHING);
    List<PromptSection> outcomes =
        step.meetings().stream()
            .flatMap(id -> jobs.sessions().lookUp(id).stream())
            .map(meeting -> CeremonySessions.conclusions(meeting.session()))
            .toList();
    // If a person has resumed the work with other limits, those apply.
    Budget shared = job.budget().limits();
    Budget own = work.session().budget();
    Optional<Budget> left =
        shared.over(own).equals(own) ? job.budget().leftFor(kind.work()) : Optional.of(Budget.NONE);
    if (left.isEmpty() && work.session().running()) {
      jobs.sessions().stop(work, StopCause.CAP_REACHED, "Its ceremonies have spent its budget.");
    }
    work.submit(new Command.Brief(outcomes, left.orElse(Budget.NONE)));
    return job.sessions().finish(work, "The work");
  }

  /** However the job has ended, the work must not wait for it any longer. */
  @Override
  public void close() {
    jobs.sessions()
        .lookUp(kind.work())
        .filter(work -> work.session().heldFor(SessionView.WaitingFor.CEREMONY))
        .ifPresent(
            work ->
                job.sessions()
                    .stop(
                        work,
                        "Its ceremonies have failed. See why with: rallish job show " + job.id()));
  }
}
