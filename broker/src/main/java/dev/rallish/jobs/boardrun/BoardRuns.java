package dev.rallish.jobs.boardrun;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.RunNews;
import dev.rallish.contract.RunRequest;
import dev.rallish.contract.RunView;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.State;
import dev.rallish.engine.service.Caller;
import dev.rallish.engine.service.SessionSettings;
import dev.rallish.engine.session.StopCause;
import dev.rallish.jobs.boardrun.BoardRunJob.Conclude;
import dev.rallish.jobs.checkout.IntegrationBranch;
import dev.rallish.jobs.core.JobEvent;
import dev.rallish.jobs.runner.JobRunner;
import dev.rallish.jobs.runner.RunningJob;
import dev.rallish.platform.files.FileMutex;
import dev.rallish.platform.git.Repository;
import dev.rallish.platform.home.DiskErrors;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.board.BoardFile;
import dev.rallish.repo.board.BoardLocation;
import dev.rallish.repo.board.Tasks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Checks a request for a board run and starts its job, and finds a board's runs. A board has at
 * most one at a time.
 */
public final class BoardRuns {
  private final Home home;
  private final Tasks tasks;
  private final JobRunner jobs;
  private final Map<BoardLocation, BoardRunWorker> latest = new ConcurrentHashMap<>();

  public BoardRuns(Home home, Tasks tasks, JobRunner jobs) {
    this.home = home;
    this.tasks = tasks;
    this.jobs = jobs;
    jobs.register("board_run", BoardRunJob.class, List.of(BoardRunJob.class, TaskSteps.class));
  }

  /** Starts a run. After a crash it is the same run, with what that had spent. */
  public synchronized RunView start(Path folder, RunRequest request) throws IOException {
    jobs.requireOpen();
    BoardFile board = tasks.open(folder);
    Optional<RunningJob> current = running(folder);
    if (current.isPresent() && !current.get().id().equals(request.resume())) {
      throw Refusal.notNow(
          "a run is working on this board already",
          "Watch it with rallish task wait, or end it with: rallish task stop");
    }
    Optional<RunRecord> last = RunRecord.latest(board.location().folderIn(home));
    if (request.resume() != null
        && (current.isPresent()
            || last.filter(
                    record -> record.interrupted() && record.view().id().equals(request.resume()))
                .isEmpty())) {
      return show(folder, request.resume());
    }
    RunOptions options = RunOptions.of(request, board);
    Repository repository = repository(folder, request);
    Files.createDirectories(board.location().locks());
    FileMutex lock =
        FileMutex.take(board.location().locks().resolve("run.lock"), Duration.ZERO)
            .orElseThrow(
                () ->
                    Refusal.notNow(
                        "another daemon is working on this board",
                        "Wait for it, or stop it from its own RALLISH_HOME."));
    try {
      BoardRunWorker worker = prepare(request, options, board, repository, last, lock);
      latest.put(board.location(), worker);
      worker.job().launch(() -> worker);
      return worker.view();
    } catch (IOException | RuntimeException e) {
      lock.close();
      throw e;
    }
  }

  private static @Nullable Map<String, String> environmentOf(RunRequest request) {
    return request.local() == null ? null : request.local().environment();
  }

  private Repository repository(Path folder, RunRequest request) {
    return Repository.of(
            folder,
            jobs.tools().workspaces().forGit("board", jobs.environment(environmentOf(request))))
        .orElseThrow(
            () ->
                Refusal.invalid(
                    "a run needs a git repository, and " + folder + " is not in one",
                    "Run git init and commit."));
  }

  private BoardRunWorker prepare(
      RunRequest request,
      RunOptions options,
      BoardFile board,
      Repository repository,
      Optional<RunRecord> last,
      FileMutex lock)
      throws IOException {
    StartRequest example =
        options.session("The board's tasks", null, Budget.NONE).toBuilder()
            .local(request.local())
            .build();
    SessionSettings settings = jobs.sessions().dryRun(example, Caller.LOCAL);
    var integration = new IntegrationBranch(repository, board.location().root());
    if (options.merge() && integration.userBranch().isEmpty()) {
      throw Refusal.invalid(
          "--merge has no branch to move: HEAD is detached", "Switch to a branch.");
    }
    int open = options.unfinished(board.read(), List.of()).size();
    boolean dirty = open > 0 && repository.hasUncommittedWork();
    RunRecord cutOff = last.filter(RunRecord::interrupted).orElse(null);
    Budget budget =
        requireNonNullElse(request.budget(), Budget.NONE)
            .over(cutOff == null ? tokensForEach(settings.budget(), open) : cutOff.view().budget());
    RunningJob job =
        cutOff == null
            ? jobs.create(
                jobs.nextId(last.map(record -> record.view().id()).orElse(null)),
                new BoardRunJob(options.forTheLog(), List.of()),
                budget,
                environmentOf(request))
            : reopen(cutOff, request, options.forTheLog(), budget);
    var worker =
        new BoardRunWorker(
            new RunContext(job, jobs, tasks, options, settings, board, integration),
            board.location().folderIn(home),
            lock);
    try {
      worker.save(worker.view());
    } catch (IOException e) {
      // The job then stops immediately, through its normal stop steps.
      job.requestStop(StopCause.BROKER_ERROR, DiskErrors.refusal(e).getMessage() + ".");
    }
    Long tokens = budget.maxTokens();
    job.progress()
        .post(
            RunNews.Kind.BEGAN,
            null,
            (cutOff == null ? "" : "Resuming run " + job.id() + ": ")
                + Words.count(open, "open task")
                + ", "
                + options.parallel()
                + " at a time, with "
                + settings.preset()
                + (tokens == null || open == 0 ? "" : ", within " + Words.count(tokens, "token")));
    settings.notices().forEach(notice -> job.progress().post(RunNews.Kind.NOTICE, null, notice));
    if (dirty) {
      job.progress()
          .post(
              RunNews.Kind.NOTICE,
              null,
              "Tasks start from your last commit, without your uncommitted changes.");
    }
    return worker;
  }

  private RunningJob reopen(RunRecord cutOff, RunRequest request, RunOptions options, Budget budget)
      throws IOException {
    String id = cutOff.view().id();
    if (jobs.lookUp(id).isEmpty()) {
      // A version without job logs was running it, so its record becomes the start of a job log.
      jobs.importInterrupted(
          new JobEvent.Created(id, new BoardRunJob(options, cutOff.view().done()), budget, true),
          cutOff.view().createdAt(),
          cutOff.starts());
    }
    var kind = new BoardRunJob(options, ((BoardRunJob) jobs.find(id).kind()).doneBefore());
    // Whoever types the command again, perhaps next morning, starts the deadline again.
    Instant startedAt =
        request.resume() == null ? jobs.tools().clock().wall() : cutOff.view().createdAt();
    return jobs.reopen(
        id,
        new JobEvent.Resumed(kind, budget, environmentOf(request) != null, startedAt),
        environmentOf(request));
  }

  /** One session's tokens for each task, so that a board that keeps growing still has an end. */
  private static Budget tokensForEach(Budget session, int tasks) {
    Long tokens = session.maxTokens();
    long times = Math.max(1, tasks);
    return new Budget(
        null,
        tokens == null ? null : Math.min(tokens, Long.MAX_VALUE / times) * times,
        null,
        null,
        null);
  }

  public Optional<RunningJob> running(Path folder) {
    return find(folder, null).filter(job -> !job.end().isDone());
  }

  /** The job of the run with this id, or of the latest for null, if this daemon has run it. */
  public Optional<RunningJob> find(Path folder, @Nullable String id) {
    return worker(folder, id).map(BoardRunWorker::job);
  }

  private Optional<BoardRunWorker> worker(Path folder, @Nullable String id) {
    return Optional.ofNullable(latest.get(BoardLocation.of(folder)))
        .filter(worker -> id == null || worker.job().id().equals(id));
  }

  /** The run with this id, or the latest for null. */
  public RunView show(Path folder, @Nullable String id) {
    Path records = BoardLocation.of(folder).folderIn(home);
    return worker(folder, id)
        .map(BoardRunWorker::view)
        .or(
            () ->
                (id == null ? RunRecord.latest(records) : RunRecord.read(records, id))
                    .map(
                        record ->
                            record.interrupted() ? interruptedView(record.view()) : record.view()))
        .orElseThrow(
            () ->
                new Refusal(
                    Refusal.Kind.NOT_FOUND,
                    id == null
                        ? "this board has had no run"
                        : "there is no run \"" + Clip.line(id, 40) + "\"",
                    "Start one with: rallish task run"));
  }

  private RunView interruptedView(RunView saved) {
    var end = new Conclude(State.INTERRUPTED, "Its daemon died.", null);
    return jobs.lookUp(saved.id())
        .map(job -> BoardRunWorker.viewOf(job, saved.preset(), jobs.spending(job), end, List.of()))
        .orElseGet(() -> Json.MAPPER.convertValue(Json.merged(saved, end), RunView.class));
  }

  /** Stops the run. Returns after its agents have exited and its tasks are back on the board. */
  public RunView stop(Path folder, @Nullable String id) {
    Optional<RunningJob> job = find(folder, id);
    job.ifPresent(each -> each.stop("You interrupted it."));
    return show(folder, job.map(RunningJob::id).orElse(id));
  }
}
