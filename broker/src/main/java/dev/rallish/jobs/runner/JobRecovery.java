package dev.rallish.jobs.runner;

import dev.rallish.contract.Budget;
import dev.rallish.contract.State;
import dev.rallish.engine.runner.BudgetPool;
import dev.rallish.engine.service.CeremonyScheduler;
import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.session.StopCause;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.jobs.core.Job;
import dev.rallish.jobs.core.JobEvent;
import dev.rallish.jobs.core.JobOutcome;
import dev.rallish.platform.env.Environment;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Resumes jobs: at the daemon's start, and when a person resumes the session that a job was
 * running.
 */
public final class JobRecovery {
  private static final Logger LOG = System.getLogger(JobRecovery.class.getName());
  private static final Command.Stop DAEMON_DIED =
      new Command.Stop(StopCause.DAEMON_STOPPED, "Its daemon died.");

  /** Keeps a session of an interrupted job from taking a turn outside that job's budget. */
  private static final BudgetPool NO_MORE_TURNS =
      new BudgetPool() {
        @Override
        public Optional<Command.Stop> recordSpending(Session session) {
          return Optional.of(DAEMON_DIED);
        }

        @Override
        public Optional<Command.Stop> reserveTurn(Session session) {
          return recordSpending(session);
        }
      };

  private final JobRunner runner;
  private final CompletableFuture<Void> recovered = new CompletableFuture<>();

  public JobRecovery(JobRunner runner) {
    this.runner = runner;
  }

  /**
   * Continues the jobs that can run without a client, and marks the others as interrupted. Call it
   * before any session is read, since reading a running session starts its agents.
   */
  public void recover() {
    List<Job> unfinished = new ArrayList<>();
    runner
        .store()
        .markedRunning()
        .forEach(id -> attempt(id, () -> load(id).ifPresent(unfinished::add)));
    List<String> toStop =
        unfinished.stream()
            .filter(job -> !job.outlivesDaemon())
            .flatMap(job -> job.sessions().keySet().stream())
            .toList();
    toStop.forEach(id -> runner.tools().pools().join(id, NO_MORE_TURNS));
    for (String id : toStop) {
      attempt(
          id,
          () ->
              runner
                  .sessions()
                  .lookUp(id)
                  .filter(log -> log.session().running())
                  .ifPresent(
                      log -> runner.sessions().stop(log, DAEMON_DIED.how(), DAEMON_DIED.detail())));
      runner.tools().pools().leave(id, NO_MORE_TURNS);
    }
    for (Job job : unfinished) {
      attempt(
          job.id(),
          job.outlivesDaemon()
              ? () -> runner.resume(job, Budget.NONE, null)
              : () -> interrupt(job.id()));
    }
    recovered.complete(null);
  }

  private Optional<Job> load(String id) throws IOException {
    Optional<Job> job = runner.store().open(id).map(JobStore.Opened::job);
    if (job.isEmpty()) {
      runner.store().delete(id);
    } else if (job.get().ending() != null && !job.get().outlivesDaemon()) {
      runner.store().markEnded(id);
      return Optional.empty();
    }
    return job;
  }

  private void interrupt(String id) {
    var job = new RunningJob(runner, runner.store().open(id).orElseThrow(), null);
    job.requestStop(DAEMON_DIED.how(), DAEMON_DIED.detail());
    var _ =
        job.record(
            new JobEvent.Ended(JobOutcome.stopped(job.job()), runner.countSpending(job.job())));
    job.release();
  }

  /** Runs the action now, or during a recovery at its end, when all jobs are known. */
  public void afterRecovery(Runnable action) {
    var _ = recovered.thenRun(action);
  }

  /**
   * Called for each session that starts or is resumed. If the session belongs to an interrupted
   * job, this resumes the job.
   */
  public void sessionRuns(SessionLog log, Environment environment) {
    Map<String, String> labels = log.session().plan().labels();
    Map<String, String> client = runner.clientEnvironmentOf(log, environment);
    Stream.of(JobSessions.LABEL, CeremonyScheduler.LABEL)
        .flatMap(label -> Stream.ofNullable(labels.get(label)))
        .filter(
            id ->
                recovered.isDone()
                    && runner.running(id).map(job -> job.job().stopping()).orElse(true))
        // On another thread, since the caller holds the session's locks.
        .forEach(
            id -> Thread.startVirtualThread(() -> attempt(id, () -> resumeWith(id, log, client))));
  }

  private void resumeWith(String id, SessionLog log, @Nullable Map<String, String> client)
      throws IOException {
    runner.running(id).ifPresent(stopping -> stopping.end().join());
    Session session = log.session();
    Job job = runner.lookUp(id).orElse(null);
    if (job != null
        && job.ending() != null
        && session.state() != State.INTERRUPTED
        && job.kind().resumesWith(job, session.id())
        && !runner.closed()) {
      runner.resume(job, Budget.NONE, client);
    }
  }

  private interface Attempt {
    void run() throws IOException;
  }

  /** One damaged job must not keep the daemon or a session from starting. */
  private static void attempt(String id, Attempt attempt) {
    try {
      attempt.run();
    } catch (IOException | RuntimeException e) {
      LOG.log(Level.WARNING, "{0} cannot be recovered: {1}", id, e.getMessage());
    }
  }
}
