package dev.rallish.jobs.runner;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.engine.runner.RunnerServices;
import dev.rallish.engine.service.Sessions;
import dev.rallish.engine.session.StopCause;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.jobs.core.Job;
import dev.rallish.jobs.core.JobEvent;
import dev.rallish.jobs.core.JobKind;
import dev.rallish.jobs.core.Spending;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.text.Clip;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Starts, finds, resumes and stops the jobs of one home. Any thread may call it. */
public final class JobRunner {
  private static final Logger LOG = System.getLogger(JobRunner.class.getName());
  private static final int MAX_ENDED_KEPT = 20;

  private final JobFormat format = new JobFormat();
  private final JobStore store;
  private final Sessions sessions;
  private final RunnerServices tools;
  private final Environment daemonEnvironment;
  private final Map<Class<?>, Function<RunningJob, JobWorker>> workers = new ConcurrentHashMap<>();
  private final Map<String, RunningJob> running = new ConcurrentHashMap<>();

  /** Kept so that a client can still read the progress of a job that ended very quickly. */
  private final Deque<RunningJob> justEnded = new ConcurrentLinkedDeque<>();

  private long latestId;
  private boolean closed;

  public JobRunner(
      Path folder, Sessions sessions, RunnerServices tools, Environment daemonEnvironment) {
    this.store = new JobStore(folder, format);
    this.sessions = sessions;
    this.tools = tools;
    this.daemonEnvironment = daemonEnvironment;
  }

  /**
   * Adds a kind, under the name that its logs use. Its steps and results are the records inside
   * {@code holders}.
   */
  public void register(String name, Class<? extends JobKind> kind, List<Class<?>> holders) {
    format.add(name, kind, holders);
  }

  /** Adds a kind whose worker needs only the job, so that the runner can start and resume it. */
  public <K extends JobKind> void register(
      String name,
      Class<K> kind,
      List<Class<?>> holders,
      BiFunction<K, RunningJob, JobWorker> worker) {
    register(name, kind, holders);
    workers.put(kind, job -> worker.apply(kind.cast(job.job().kind()), job));
  }

  public Sessions sessions() {
    return sessions;
  }

  public RunnerServices tools() {
    return tools;
  }

  /** A client's environment, or for null the daemon's. */
  public Environment environment(@Nullable Map<String, String> clients) {
    return clients == null ? daemonEnvironment : new Environment(clients);
  }

  /**
   * The client's environment for a job that follows this session. Null if the session runs in the
   * daemon's environment.
   */
  public @Nullable Map<String, String> clientEnvironmentOf(
      SessionLog log, Environment itsEnvironment) {
    return log.session().plan().clientEnvironment()
            || !itsEnvironment.all().equals(daemonEnvironment.all())
        ? itsEnvironment.all()
        : null;
  }

  JobFormat format() {
    return format;
  }

  JobStore store() {
    return store;
  }

  /** Records a job and starts it. */
  public RunningJob start(
      JobKind kind, Budget budget, @Nullable Map<String, String> clientEnvironment)
      throws IOException {
    return launch(create(nextId(null), kind, budget, clientEnvironment));
  }

  /**
   * An id that sorts after those of all jobs and after {@code other}, also if the clock has gone
   * back.
   */
  public synchronized String nextId(@Nullable String other) {
    Stream<String> known =
        Stream.concat(
            Stream.ofNullable(other), latestId == 0 ? store.ids().stream() : Stream.empty());
    latestId =
        Math.max(
            tools.clock().wall().toEpochMilli(),
            known.mapToLong(id -> Long.parseLong(id, 36)).reduce(latestId, Math::max) + 1);
    return Long.toString(latestId, 36);
  }

  /** Records a job. The caller must then launch it or discard it. */
  public synchronized RunningJob create(
      String id, JobKind kind, Budget budget, @Nullable Map<String, String> clientEnvironment)
      throws IOException {
    requireOpen();
    var created = new JobEvent.Created(id, kind, budget, clientEnvironment != null);
    var job =
        new RunningJob(
            this, store.create(created, tools.clock().wall(), List.of()), clientEnvironment);
    running.put(id, job);
    return job;
  }

  /**
   * Creates a log for work that a version without job logs left unfinished, so that the work can be
   * reopened.
   */
  public void importInterrupted(
      JobEvent.Created created, Instant at, Map<String, Spending> itsSessions) throws IOException {
    store.delete(created.id());
    store.create(
        created,
        at,
        itsSessions.entrySet().stream()
            .<JobEvent>map(each -> new JobEvent.SessionJoined(null, each.getKey(), each.getValue()))
            .toList());
  }

  public RunningJob launch(RunningJob job) {
    job.launch(() -> requireNonNull(workers.get(job.job().kind().getClass())).apply(job));
    return job;
  }

  /** Forgets a job that was never launched, or that ended before it did anything. */
  public void discard(RunningJob job) {
    if (running.containsKey(job.id())) {
      job.release();
    }
    justEnded.remove(job);
    try {
      store.delete(job.id());
    } catch (IOException e) {
      LOG.log(Level.WARNING, "The log of job {0} was not deleted: {1}", job.id(), e.getMessage());
    }
  }

  /** Records that a stopped job continues with this request. The caller must then launch it. */
  public RunningJob reopen(
      String id, JobEvent.Resumed terms, @Nullable Map<String, String> clientEnvironment)
      throws IOException {
    RunningJob job;
    synchronized (this) {
      requireOpen();
      if (running.containsKey(id)) {
        throw alreadyRunning(id);
      }
      JobStore.Opened opened = store.open(id).orElseThrow(() -> notFound(id));
      Instant now = tools.clock().wall();
      store.markRunning(id);
      opened.journal().append(List.of(format.write(opened.job().seq() + 1, now, terms)));
      job =
          new RunningJob(
              this,
              new JobStore.Opened(opened.job().apply(terms, now), opened.journal()),
              clientEnvironment);
      running.put(id, job);
    }
    // Outside the lock: reading a session can recover it, which calls back into the runner.
    job.sessions().loadSpending();
    return job;
  }

  /** Continues an interrupted job. The limits in {@code budget} replace the job's own. */
  public RunningJob resume(
      String id, Budget budget, @Nullable Map<String, String> clientEnvironment)
      throws IOException {
    Job job = find(id);
    if (job.ending() == null) {
      throw alreadyRunning(id);
    }
    if (!job.resumable()) {
      throw Refusal.notNow(
          "job "
              + id
              + " ended as "
              + Json.word(job.state())
              + ", and only an interrupted job can be resumed",
          "See what to do next with: rallish job show " + id);
    }
    if (job.kind().ownResumeCommand(job) != null) {
      throw Refusal.notNow("this kind of job is resumed with another command", job.howToResume());
    }
    if (job.ending()
        .total()
        .takenFrom(budget.over(job.terms().budget()), Duration.ZERO)
        .isEmpty()) {
      throw new Refusal(
          Refusal.Kind.BUDGET_SPENT,
          "job " + id + " has already spent that budget",
          "Give a larger one. See what it has spent with: rallish job show " + id);
    }
    return resume(job, budget, clientEnvironment);
  }

  RunningJob resume(Job job, Budget budget, @Nullable Map<String, String> clientEnvironment)
      throws IOException {
    var terms =
        new JobEvent.Resumed(
            job.kind(),
            budget.over(job.terms().budget()),
            clientEnvironment != null,
            job.terms().startedAt());
    return launch(reopen(job.id(), terms, clientEnvironment));
  }

  void ended(RunningJob job, boolean forGood) {
    try {
      if (forGood) {
        store.markEnded(job.id());
      }
    } catch (IOException e) {
      // The next daemon reads the log, and sees that it has ended.
    }
    justEnded.addFirst(job);
    if (justEnded.size() > MAX_ENDED_KEPT) {
      justEnded.pollLast();
    }
    running.remove(job.id());
  }

  public Optional<RunningJob> running(String id) {
    return Optional.ofNullable(running.get(id));
  }

  public List<RunningJob> running() {
    return List.copyOf(running.values());
  }

  /** The job, if it runs or has only just ended. */
  public Optional<RunningJob> inMemory(String id) {
    return running(id).or(() -> justEnded.stream().filter(job -> job.id().equals(id)).findFirst());
  }

  public Optional<Job> lookUp(String id) {
    return inMemory(id).map(RunningJob::job).or(() -> store.read(id));
  }

  /**
   * As {@link #lookUp}, but a job whose log is damaged is left out, and named in the daemon's log.
   */
  public Optional<Job> lookUpIfReadable(String id) {
    try {
      return lookUp(id);
    } catch (Refusal e) {
      LOG.log(Level.WARNING, "Job {0} cannot be opened: {1}", id, e.getMessage());
      return Optional.empty();
    }
  }

  public Job find(String id) {
    return lookUp(id).orElseThrow(() -> notFound(id));
  }

  /** What the job's sessions have spent since they joined it. */
  public Spending spending(Job job) {
    return job.ending() != null
        ? job.ending().total()
        : running(job.id()).map(each -> each.budget().total()).orElseGet(() -> countSpending(job));
  }

  Spending countSpending(Job job) {
    return job.sessions().entrySet().stream()
        .flatMap(
            each ->
                sessions
                    .lookUp(each.getKey())
                    .map(log -> Spending.of(log.session()).since(each.getValue()))
                    .stream())
        .reduce(Spending.NOTHING, Spending::plus);
  }

  private static Refusal notFound(String id) {
    return new Refusal(
        Refusal.Kind.NOT_FOUND,
        "there is no job \"" + Clip.line(id, 40) + "\"",
        "Give its whole id, as in: rallish job list");
  }

  private static Refusal alreadyRunning(String id) {
    return Refusal.notNow("job " + id + " is running", "Follow it with: rallish job wait " + id);
  }

  public synchronized void requireOpen() {
    if (closed) {
      throw new Refusal(Refusal.Kind.BUSY, "the daemon is stopping", "Try again in a moment.");
    }
  }

  synchronized boolean closed() {
    return closed;
  }

  /** Refuses while a job runs. */
  public void requireIdle() {
    Optional<JobKind> busy = running().stream().map(job -> job.job().kind()).findFirst();
    if (busy.isPresent()) {
      throw Refusal.notNow(
          "it is working on " + busy.get().title() + " in " + busy.get().repo(),
          "Wait for that, or interrupt it with: rallish daemon stop");
    }
  }

  /** Refuses new jobs from now on, and asks the running jobs to stop. */
  public synchronized void close() {
    closed = true;
    running().forEach(job -> job.requestStop(StopCause.DAEMON_STOPPED, "The daemon stopped."));
  }

  /**
   * Returns once every job has ended. A commit, a push or a pull request that is due is finished
   * first.
   */
  public void shutDown() {
    close();
    running().forEach(job -> job.end().join());
  }
}
