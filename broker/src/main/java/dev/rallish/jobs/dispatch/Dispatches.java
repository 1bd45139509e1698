package dev.rallish.jobs.dispatch;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Budget;
import dev.rallish.contract.CleanRequest;
import dev.rallish.contract.CleanResult;
import dev.rallish.contract.DispatchRequest;
import dev.rallish.contract.DispatchView;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.RunNews;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.State;
import dev.rallish.engine.service.TextLimits;
import dev.rallish.engine.session.Plan;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.jobs.checkout.DispatchCheckout;
import dev.rallish.jobs.core.Job;
import dev.rallish.jobs.core.JobOutcome;
import dev.rallish.jobs.runner.JobRunner;
import dev.rallish.jobs.runner.RunningJob;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.git.Worktrees;
import dev.rallish.platform.github.GitHubConnector;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.text.Clip;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Starts the jobs of dispatches, and lists and cleans dispatches. Each dispatch has at most one job
 * at a time. Any thread may call this.
 */
public final class Dispatches {
  /** The label that names a session's dispatch. */
  static final String LABEL = "dispatch";

  private static final Logger LOG = System.getLogger(Dispatches.class.getName());

  private final Home home;
  private final JobRunner jobs;
  private final GitHubConnector github;
  private final DispatchStore store;
  private final DispatchViewBuilder viewBuilder;
  private final Map<Key, ReentrantLock> locks = new ConcurrentHashMap<>();

  private record Key(Path root, String name) {}

  public Dispatches(Home home, JobRunner jobs, GitHubConnector github) {
    this.home = home;
    this.jobs = jobs;
    this.github = github;
    this.store = new DispatchStore(home);
    this.viewBuilder = new DispatchViewBuilder(jobs.sessions());
    jobs.register(
        "issue",
        IssueJob.class,
        List.of(DispatchJob.class, IssueJob.class),
        (kind, job) -> new IssueWorker(kind, context(kind, job)));
    jobs.register(
        "pull_request",
        PullRequestJob.class,
        List.of(DispatchJob.class, PullRequestJob.class),
        (kind, job) -> new PullRequestWorker(kind, context(kind, job)));
  }

  private DispatchContext context(DispatchJob kind, RunningJob job) {
    return new DispatchContext(
        job,
        kind.order(),
        RepositoryContext.at(Path.of(kind.repo()), job.environment(), home, jobs.tools(), github),
        store,
        jobs.sessions());
  }

  /** The folder's repository, in the client's environment if there is one. */
  public RepositoryContext repository(Path folder, StartRequest.@Nullable Local local) {
    return RepositoryContext.at(
        RepositoryContext.rootOf(folder),
        jobs.environment(local == null ? null : local.environment()),
        home,
        jobs.tools(),
        github);
  }

  private ReentrantLock lock(Path root, String name) {
    return locks.computeIfAbsent(new Key(root, name), _ -> new ReentrantLock());
  }

  /** The job that works on this dispatch now. */
  public Optional<RunningJob> running(Path root, String name) {
    return jobs.running().stream()
        .filter(
            job ->
                job.job().kind() instanceof DispatchJob kind
                    && kind.repo().equals(root.toString())
                    && kind.order().name().equals(name))
        .findFirst();
  }

  /**
   * Starts a dispatch, and returns once its session runs. Existing work is reused, and a dispatch
   * that is under way is left unchanged.
   */
  public DispatchView start(Path folder, DispatchRequest request) throws IOException {
    if (request.kind() == null
        || !DispatchCheckout.validName(request.kind().nameOf(request.number()))) {
      throw Refusal.invalid(
          "a dispatch needs its kind and a number from 1", "Such as: rallish dispatch issue 42");
    }
    TextLimits.checkNote(request.feedback());
    Path root = RepositoryContext.rootOf(folder);
    String name = request.kind().nameOf(request.number());
    ReentrantLock lock = lock(root, name);
    lock.lock();
    try {
      Optional<RunningJob> other = running(root, name);
      other.ifPresent(job -> job.progress().untilASessionStarts());
      if (sessionOf(root, name).filter(Session::running).isPresent()) {
        return viewBuilder.of(
            store.find(root, name).orElseThrow(),
            true,
            List.of("It is under way already, with the options of the first request."));
      }
      other.ifPresent(job -> job.end().join());
      var order =
          DispatchOrder.of(
              root,
              request,
              current(root, name),
              Files.exists(Worktrees.folderOf(root, name)),
              jobs.tools().config().current().dispatch());
      return started(
          root,
          name,
          jobs.start(
              order.kind(),
              requireNonNullElse(request.budget(), Budget.NONE),
              request.local() == null ? null : request.local().environment()));
    } finally {
      lock.unlock();
    }
  }

  /**
   * A job that ends before it has a session leaves no log, so that a watch's failed tries do not
   * pile up.
   */
  private DispatchView started(Path root, String name, RunningJob job) {
    List<RunNews> news = job.progress().untilASessionStarts();
    if (news.stream().allMatch(each -> each.session() == null)) {
      Job ended = job.end().join();
      JobOutcome outcome = requireNonNull(ended.ending()).outcome();
      if (!ended.outlivesDaemon()) {
        jobs.discard(job);
      }
      if (outcome.state() != State.COMPLETED) {
        throw outcome.problem() != null
            ? Refusal.of(outcome.problem())
            : new Refusal(
                Refusal.Kind.BUSY,
                "the dispatch did not start. " + outcome.detail(),
                ended.howToResume());
      }
    }
    boolean working = running(root, name).isPresent();
    return viewBuilder.of(
        store.find(root, name).orElseThrow(),
        working,
        news.stream()
            .filter(each -> each.kind() == RunNews.Kind.NOTICE)
            .map(RunNews::text)
            .toList());
  }

  private Optional<DispatchRecord> current(Path root, String name) {
    return store.find(root, name).filter(dispatchRecord -> !dispatchRecord.cleaned());
  }

  private Optional<Session> sessionOf(Path root, String name) {
    return current(root, name)
        .map(DispatchRecord::session)
        .flatMap(jobs.sessions()::lookUp)
        .map(SessionLog::session);
  }

  /**
   * Called for each session that starts or is resumed. If the session belongs to a dispatch and no
   * job waits for it, this starts a job to handle its result.
   */
  public void sessionRuns(SessionLog log, Environment environment) {
    Plan plan = log.session().plan();
    String name = plan.labels().get(LABEL);
    if (name == null || plan.place() == null || plan.place().repo() == null) {
      return;
    }
    Path root = Path.of(plan.place().repo());
    Runnable follow = () -> follow(root, name, log, environment);
    Optional<RunningJob> job = running(root, name);
    ReentrantLock lock = lock(root, name);
    if (job.isEmpty() && lock.tryLock()) {
      try {
        follow.run();
      } finally {
        lock.unlock();
      }
    } else {
      // The job that runs may already have seen the session stop, so look again after its end.
      var _ =
          job.map(RunningJob::end)
              .orElse(CompletableFuture.completedFuture(null))
              .thenRunAsync(follow, Thread::startVirtualThread);
    }
  }

  private void follow(Path root, String name, SessionLog log, Environment environment) {
    ReentrantLock lock = lock(root, name);
    lock.lock();
    try {
      Session session = log.session();
      Optional<DispatchRecord> ticket =
          current(root, name)
              .filter(each -> session.id().equals(each.session()) && each.outcome() == null);
      if (ticket.isPresent() && session.running() && running(root, name).isEmpty()) {
        jobs.start(
            DispatchOrder.following(ticket.get()).kind(),
            Budget.NONE,
            jobs.clientEnvironmentOf(log, environment));
      }
    } catch (IOException | Refusal e) {
      // The dispatch then shows as stopped, and dispatching it again finishes it.
      LOG.log(Level.DEBUG, "No job follows {0}: {1}", name, e.getMessage());
    } finally {
      lock.unlock();
    }
  }

  /** With {@code wait}, returns only after the session has stopped and its result is handled. */
  public DispatchView show(Path folder, String name, boolean wait) {
    Path root = RepositoryContext.rootOf(folder);
    if (wait) {
      running(root, name).ifPresent(job -> job.end().join());
    }
    return Optional.of(name)
        .filter(DispatchCheckout::validName)
        .flatMap(_ -> view(root, name))
        .orElseThrow(
            () ->
                new Refusal(
                    Refusal.Kind.NOT_FOUND,
                    "there is no dispatch \"" + Clip.line(name, 60) + "\"",
                    "See them with: rallish dispatch list"));
  }

  private Optional<DispatchView> view(Path root, String name) {
    // Checked first, because the record gets its outcome before its job ends.
    boolean busy = running(root, name).isPresent();
    return store
        .find(root, name)
        .filter(
            dispatchRecord ->
                !dispatchRecord.cleaned() || !DispatchCheckout.namesIn(root).contains(name))
        .map(dispatchRecord -> viewBuilder.of(dispatchRecord, busy, List.of()))
        .or(
            () ->
                DispatchCheckout.namesIn(root).contains(name)
                    ? Optional.of(DispatchViewBuilder.orphan(root, name))
                    : Optional.empty());
  }

  /**
   * Describes a person's changes in an issue's worktree, which a new session would treat as its
   * own.
   */
  public Optional<String> userChanges(RepositoryContext repository, int issue) {
    return new DispatchCleaner(repository, store, jobs.sessions()).userChanges(issue);
  }

  /** The latest first. */
  public List<DispatchView> list(Path folder) {
    return sorted(viewsIn(RepositoryContext.rootOf(folder)));
  }

  /** The dispatches of all repositories. */
  public List<DispatchView> all() {
    return all(List.of());
  }

  /** Also searches these repositories, which may have worktrees but no records. */
  public List<DispatchView> all(List<Path> more) {
    return sorted(
        Stream.concat(store.repositories().stream(), more.stream())
            .distinct()
            .flatMap(this::viewsIn));
  }

  private static List<DispatchView> sorted(Stream<DispatchView> views) {
    return views.sorted(Comparator.comparing(DispatchView::updatedAt).reversed()).toList();
  }

  private Stream<DispatchView> viewsIn(Path root) {
    return Stream.concat(
            store.of(root).stream().map(DispatchRecord::name),
            DispatchCheckout.namesIn(root).stream())
        .distinct()
        .flatMap(name -> view(root, name).stream());
  }

  public CleanResult clean(Path folder, CleanRequest request) throws IOException {
    RepositoryContext repository = repository(folder, null);
    var cleaner = new DispatchCleaner(repository, store, jobs.sessions());
    var removed = new ArrayList<String>();
    var kept = new ArrayList<CleanResult.Kept>();
    for (DispatchView listed :
        request.name() == null ? list(folder) : List.of(show(folder, request.name(), false))) {
      ReentrantLock lock = lock(repository.root(), listed.name());
      lock.lock();
      try {
        DispatchView view = view(repository.root(), listed.name()).orElse(null);
        if (view != null && view.state() != DispatchView.Stage.CLEANED) {
          Optional<String> why =
              running(repository.root(), view.name()).isPresent()
                      && view.state() != DispatchView.Stage.DONE
                  ? Optional.of("agents are working in it")
                  : cleaner.remove(view, request);
          why.ifPresentOrElse(
              reason -> kept.add(new CleanResult.Kept(view.name(), view.folder(), reason)),
              () -> removed.add(view.name()));
        }
      } finally {
        lock.unlock();
      }
    }
    return new CleanResult(removed, kept);
  }
}
