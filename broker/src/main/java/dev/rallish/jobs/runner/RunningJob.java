package dev.rallish.jobs.runner;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.State;
import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.StopCause;
import dev.rallish.jobs.core.Job;
import dev.rallish.jobs.core.JobEvent;
import dev.rallish.jobs.core.JobOutcome;
import dev.rallish.jobs.core.Next;
import dev.rallish.jobs.core.Step;
import dev.rallish.jobs.core.StepResult;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.home.DiskErrors;
import dev.rallish.platform.journal.Journal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A job's one writer. Its thread asks the kind what is due, records that, and starts each step on a
 * thread of its own.
 */
public final class RunningJob {
  private static final Logger LOG = System.getLogger(RunningJob.class.getName());
  private static final String OWN_ERROR =
      "The daemon had an internal error. See daemon.log in RALLISH_HOME.";

  /** Timers pause while the machine sleeps, so a deadline is checked this often. */
  private static final Duration DEADLINE_CHECK = Duration.ofMillis(250);

  private final JobRunner runner;
  private final Journal journal;
  private final @Nullable Map<String, String> clientEnvironment;
  private final SharedBudget budget;
  private final ProgressLog progress;
  private final JobSessions sessions;
  private final Set<Runnable> listeners = ConcurrentHashMap.newKeySet();
  private final CompletableFuture<Command.Stop> stopSignal = new CompletableFuture<>();
  private final CompletableFuture<Job> end = new CompletableFuture<>();
  private volatile Job job;

  /** After a failed write, a further line would leave a gap. The job then only stops, in memory. */
  private boolean logBroken;

  RunningJob(
      JobRunner runner, JobStore.Opened opened, @Nullable Map<String, String> clientEnvironment) {
    this.runner = runner;
    this.journal = opened.journal();
    this.job = opened.job();
    this.clientEnvironment = clientEnvironment;
    this.budget =
        new SharedBudget(job.terms().budget(), job.terms().startedAt(), runner.tools().clock());
    this.progress = new ProgressLog(runner.tools().clock());
    this.sessions = new JobSessions(this, runner);
  }

  public String id() {
    return job.id();
  }

  /** The job's current state. */
  public Job job() {
    return job;
  }

  public SharedBudget budget() {
    return budget;
  }

  public ProgressLog progress() {
    return progress;
  }

  public JobSessions sessions() {
    return sessions;
  }

  public Environment environment() {
    return runner.environment(clientEnvironment);
  }

  /** The local part of a request from the log, with the environment that the log leaves out. */
  public StartRequest.Local local(StartRequest.@Nullable Local stored) {
    return requireNonNullElse(stored, StartRequest.Local.NONE).withEnvironment(clientEnvironment);
  }

  /** Completes when the steps under way must stop. */
  public CompletableFuture<Command.Stop> stopSignal() {
    return stopSignal;
  }

  /** Completes once the job has ended and its agents are gone. */
  public CompletableFuture<Job> end() {
    return end.copy();
  }

  /** Calls the listener after each event, until the returned action is run. It must not wait. */
  public Runnable listen(Runnable listener) {
    listeners.add(listener);
    return () -> listeners.remove(listener);
  }

  /** Tells the job to stop, and returns at once. The first reason counts. */
  public synchronized void requestStop(StopCause how, String detail) {
    if (!job.stopping() && job.ending() == null) {
      var _ = record(new JobEvent.StopRequested(how, detail));
    }
  }

  /** Returns once the job has ended. */
  public Job stop(String detail) {
    requestStop(StopCause.INTERRUPT, detail);
    return end.join();
  }

  /**
   * Appends and applies an event. Returns false if it could not be written, which stops the job.
   */
  synchronized boolean record(JobEvent event) {
    Instant now = runner.tools().clock().wall();
    String failure = null;
    try {
      if (!logBroken) {
        journal.append(List.of(runner.format().write(job.seq() + 1, now, event)));
      }
    } catch (IOException e) {
      logBroken = true;
      failure = "Its log could not be written: " + DiskErrors.refusal(e).getMessage() + ".";
    }
    job = job.apply(event, now);
    if (failure != null) {
      requestStop(StopCause.BROKER_ERROR, failure);
    }
    Next.Stop stop = job.stop();
    if (stop != null) {
      stopSignal.complete(new Command.Stop(stop.how(), stop.detail()));
    }
    notifyAll();
    listeners.forEach(Runnable::run);
    return !logBroken;
  }

  /** Starts the job's thread, which makes the worker first. If that fails, so does the job. */
  public void launch(Supplier<JobWorker> workerSource) {
    Thread.ofVirtual()
        .name("job-" + id())
        .start(
            () -> {
              try {
                driveAndClose(workerSource.get());
              } catch (Refusal e) {
                endAfterError(e.getMessage() + ". " + e.hint());
              } catch (InterruptedException | RuntimeException e) {
                LOG.log(Level.ERROR, "Job " + id() + " failed", e);
                endAfterError(OWN_ERROR);
              } finally {
                release();
              }
            });
  }

  private void driveAndClose(JobWorker worker) throws InterruptedException {
    try {
      drive(worker);
    } finally {
      awaitSteps();
      worker.close();
    }
  }

  private synchronized void drive(JobWorker worker) throws InterruptedException {
    boolean hasDeadline =
        job.kind().runsSessionsInParallel() && budget.limits().deadlineMinutes() != null;
    while (job.ending() == null) {
      if (hasDeadline) {
        budget.pastDeadline().ifPresent(stop -> requestStop(stop.how(), stop.detail()));
      }
      // One at a time: recording an event can stop the job, and so change what is due.
      Optional<JobEvent> due = job.decide(budget.total()).stream().findFirst();
      if (due.isEmpty()) {
        if (!job.busy()) {
          throw new IllegalStateException("It has no step to take, and has not ended");
        }
        wait(hasDeadline ? DEADLINE_CHECK.toMillis() : 0);
      } else {
        carryOut(due.get(), worker);
      }
    }
  }

  private void carryOut(JobEvent event, JobWorker worker) {
    boolean wasStopping = job.stopping();
    boolean written = record(event);
    if (event instanceof JobEvent.StepStarted(String lane, Step step)) {
      if (written || wasStopping) {
        Thread.ofVirtual()
            .name("job-" + id() + "-" + lane)
            .start(() -> take(worker, lane, step, wasStopping));
      } else {
        var _ = record(new JobEvent.StepStopped(lane));
      }
    }
  }

  /** {@code wasStopping} says whether the step was chosen when the job was already stopping. */
  private void take(JobWorker worker, String lane, Step step, boolean wasStopping) {
    StepResult result = null;
    try {
      result = worker.take(lane, step);
    } catch (CancellationException e) {
      // A clean-up step must have a result, or the rules would ask for it again for ever.
      result =
          wasStopping ? refused(Refusal.notNow("the job is stopping", job.howToResume())) : null;
    } catch (Refusal e) {
      // No session starts while the daemon stops. That is a stop, and not the step's fault.
      result = e.kind() == Refusal.Kind.BUSY && runner.closed() && !wasStopping ? null : refused(e);
    } catch (IOException e) {
      result = refused(DiskErrors.refusal(e));
    } catch (UncheckedIOException e) {
      result = refused(DiskErrors.refusal(requireNonNull(e.getCause())));
    } catch (InterruptedException | RuntimeException | LinkageError e) {
      LOG.log(Level.ERROR, "A step of job " + id() + " failed", e);
      result =
          wasStopping
              ? refused(
                  Refusal.failed(
                      "the daemon had an internal error", "See daemon.log in RALLISH_HOME."))
              : null;
    } finally {
      finish(lane, result);
    }
  }

  private static StepResult refused(Refusal refusal) {
    return new StepResult.Refused(refusal.problem());
  }

  /** A step without a result would be taken again at once, so this also stops the job. */
  private synchronized void finish(String lane, @Nullable StepResult result) {
    if (result == null) {
      requestStop(StopCause.BROKER_ERROR, OWN_ERROR);
    }
    var _ =
        record(
            result == null
                ? new JobEvent.StepStopped(lane)
                : new JobEvent.StepFinished(lane, result));
  }

  /** Steps are still under way only if the rules have thrown. */
  private synchronized void awaitSteps() throws InterruptedException {
    while (job.busy()) {
      requestStop(StopCause.BROKER_ERROR, OWN_ERROR);
      wait();
    }
  }

  private synchronized void endAfterError(String why) {
    if (job.ending() == null) {
      requestStop(StopCause.BROKER_ERROR, why);
      var _ =
          record(
              new JobEvent.Ended(
                  JobOutcome.of(State.FAILED, why, job.howToResume()), budget.total()));
    }
  }

  /** Releases the job's resources, and then announces its end. */
  void release() {
    sessions.leaveAll();
    boolean recorded;
    synchronized (this) {
      recorded = !logBroken;
    }
    runner.ended(this, recorded && !job.outlivesDaemon());
    end.complete(job);
    progress.close();
  }
}
