package dev.rallish.jobs.runner;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Reason;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.ResumeRequest;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.State;
import dev.rallish.engine.service.Caller;
import dev.rallish.engine.service.CeremonyScheduler;
import dev.rallish.engine.service.Sessions;
import dev.rallish.engine.service.StartOptions;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.session.StopCause;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.engine.store.Subscription;
import dev.rallish.jobs.core.Job;
import dev.rallish.jobs.core.JobEvent;
import dev.rallish.jobs.core.LastSession;
import dev.rallish.jobs.core.Next;
import dev.rallish.jobs.core.Spending;
import dev.rallish.jobs.core.StepResult;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Starts, takes over and follows one job's sessions, and counts them in its budget. Any step may
 * call it.
 */
public final class JobSessions {
  /** The label that names the job which started a session. */
  public static final String LABEL = "job";

  private final RunningJob job;
  private final JobRunner runner;
  private final Sessions sessions;

  /** Watches a session while a step waits for it. */
  public interface Observer {

    /** Called at the start and after each change. If it throws, the session is stopped. */
    void see(Session session);

    /** The longest time between two calls of {@link #see}. */
    default Duration interval() {
      return Duration.ofDays(1);
    }

    /**
     * Runs {@code wake} when something outside the session changes. The returned action
     * unsubscribes.
     */
    default Runnable subscribe(Runnable wake) {
      return () -> {};
    }
  }

  JobSessions(RunningJob job, JobRunner runner) {
    this.job = job;
    this.runner = runner;
    this.sessions = runner.sessions();
  }

  /**
   * Starts a session. The job's log names it before it exists, so a crash cannot leave it without a
   * job.
   */
  public SessionLog start(String lane, StartRequest request, StartOptions startOptions)
      throws IOException {
    requireNotStopping();
    return sessions.start(
        request.toBuilder().local(job.local(request.local())).build(),
        Caller.LOCAL,
        startOptions
            .withLabel(LABEL, job.id())
            .beforeStart(id -> join(lane, id, Spending.NOTHING)));
  }

  private void requireNotStopping() {
    if (job.job().stopping()) {
      throw new CancellationException();
    }
  }

  /** Takes a session over as it is, running or not. What it has spent so far is not the job's. */
  public void adopt(String lane, Session session) {
    join(lane, session.id(), Spending.of(session));
  }

  /**
   * Counts a session's spending in the job's budget from now on. {@code lane} is null if none of
   * its steps runs the session.
   */
  public void join(@Nullable String lane, String session, Spending before) {
    if (!job.record(new JobEvent.SessionJoined(lane, session, before))) {
      throw new CancellationException();
    }
    addToBudget(session, before);
  }

  private void addToBudget(String session, Spending before) {
    job.budget().join(session, before);
    if (job.job().kind().runsSessionsInParallel()) {
      runner.tools().pools().join(session, job.budget());
    }
  }

  /** Reads what the sessions in the job's log have spent. */
  void loadSpending() {
    job.job()
        .sessions()
        .forEach(
            (id, before) -> {
              job.budget().join(id, before);
              sessions.lookUp(id).ifPresent(log -> job.budget().update(log.session()));
            });
  }

  void leaveAll() {
    job.job().sessions().keySet().forEach(id -> runner.tools().pools().leave(id, job.budget()));
  }

  /** Resumes a stopped session in the job's environment. */
  public void resume(String session, @Nullable Budget budget, @Nullable String note) {
    requireNotStopping();
    sessions.resume(
        session, new ResumeRequest(budget, note, job.local(null).environment()), Caller.LOCAL);
  }

  /**
   * The session from an earlier attempt at this step, before a stop or a crash. If the session was
   * interrupted, this resumes it.
   */
  public Optional<SessionLog> startedBefore(String lane) {
    Optional<SessionLog> log = sessionOf(lane);
    log.filter(JobSessions::interrupted).ifPresent(each -> resume(each.session().id(), null, null));
    return log;
  }

  private Optional<SessionLog> sessionOf(String lane) {
    return Optional.ofNullable(job.job().lane(lane).session()).flatMap(sessions::lookUp);
  }

  private static boolean interrupted(SessionLog log) {
    return log.session().state() == State.INTERRUPTED;
  }

  /**
   * Returns the session from an earlier attempt at this step, or starts a new one. The session gets
   * what is left of the job's budget.
   */
  public SessionLog startOnce(String lane, StartRequest request, StartOptions startOptions)
      throws IOException {
    SessionLog earlier = sessionOf(lane).orElse(null);
    if (earlier != null && !interrupted(earlier)) {
      return earlier;
    }
    Budget left =
        job.budget()
            .leftFor(earlier == null ? null : earlier.session().id())
            .orElseThrow(
                () ->
                    new Refusal(
                        Refusal.Kind.BUDGET_SPENT,
                        "the budget is spent",
                        "Start it again with a larger budget."));
    if (earlier != null) {
      resume(earlier.session().id(), left, null);
      return earlier;
    }
    return start(
        lane,
        request.toBuilder()
            .budget(left.over(requireNonNullElse(request.budget(), Budget.NONE)))
            .build(),
        startOptions);
  }

  /**
   * Announces a session in the job's progress, and waits for its end. If the session is
   * interrupted, the job is interrupted too.
   */
  public StepResult.SessionEnded finish(SessionLog log, String title) throws InterruptedException {
    job.progress().started(log.session().id(), null, title);
    Session session = follow(log, _ -> {});
    Event.Ended ending = session.ending();
    if (ending != null && ending.state() == State.INTERRUPTED) {
      job.requestStop(
          ending.reason() == Reason.DAEMON_STOPPED ? StopCause.DAEMON_STOPPED : StopCause.INTERRUPT,
          ending.detail());
    }
    return resultOf(session);
  }

  /**
   * Turns a stopped session into the result of its step.
   *
   * @throws CancellationException if the job's stop interrupted the session
   */
  public StepResult.SessionEnded resultOf(Session session) {
    Event.Ended ending = session.ending();
    if (ending == null || (ending.state() == State.INTERRUPTED && job.job().stopping())) {
      throw new CancellationException();
    }
    return new StepResult.SessionEnded(
        session.id(),
        ending.state(),
        ending.reason(),
        ending.detail(),
        session.progress().currentTests().filter(run -> !run.passed()).isPresent(),
        session.stallCounters().rejections(),
        LastSession.spentItsOwnBudget(session),
        job.job().kind().runsSessionsInParallel()
            ? job.budget().limitReached().isPresent()
            : job.budget().left().isEmpty());
  }

  /**
   * Returns once the session has stopped, its processes are gone and its ceremonies are over. If
   * the job stops first, it stops the session too, unless the next daemon will continue both.
   */
  public Session follow(SessionLog log, Observer observer) throws InterruptedException {
    String id = log.session().id();
    addToBudget(id, Spending.NOTHING);
    try {
      Session last = watch(log, observer);
      sessions.awaitIdle(log);
      awaitCeremonies(last);
      return last;
    } finally {
      job.budget().update(log.session());
      runner.tools().pools().leave(id, job.budget());
    }
  }

  private Session watch(SessionLog log, Observer observer) throws InterruptedException {
    try (Subscription news = log.subscribe(false)) {
      Runnable unsubscribe = observer.subscribe(news::wake);
      var _ = job.stopSignal().thenRun(news::wake);
      try {
        while (!job.job().stopping()) {
          Session now = log.session();
          job.budget().update(now);
          observer.see(now);
          if (!now.running()) {
            return now;
          }
          news.awaitChange(observer.interval());
        }
      } catch (InterruptedException | RuntimeException e) {
        stop(log, "The job that ran it no longer needs it.");
        sessions.awaitIdle(log);
        throw e;
      } finally {
        unsubscribe.run();
      }
    }
    stop(log, "");
    return log.session();
  }

  /**
   * Stops a running session. The reason is the job's if the job is stopping, and {@code otherwise}
   * if not.
   */
  public void stop(SessionLog log, String otherwise) {
    Job now = job.job();
    if (log.session().running() && !(now.stopping() && now.outlivesDaemon())) {
      Next.Stop why = requireNonNullElse(now.stop(), new Next.Stop(StopCause.INTERRUPT, otherwise));
      sessions.stop(log, why.how(), why.detail());
    }
  }

  /** A session's ceremonies spend this job's budget too, so the job waits for them. */
  private void awaitCeremonies(Session session) {
    Optional.ofNullable(session.plan().labels().get(CeremonyScheduler.LABEL))
        .filter(id -> !id.equals(job.id()))
        .flatMap(runner::running)
        .ifPresent(
            ceremonies -> {
              CompletableFuture.anyOf(ceremonies.end(), job.stopSignal()).join();
              Optional.ofNullable(job.job().stop())
                  .ifPresent(why -> ceremonies.requestStop(why.how(), why.detail()));
              ceremonies.end().join();
            });
  }
}
