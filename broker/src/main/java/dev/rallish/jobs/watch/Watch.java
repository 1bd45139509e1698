package dev.rallish.jobs.watch;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.RunNews;
import dev.rallish.contract.WatchRequest;
import dev.rallish.contract.WatchView;
import dev.rallish.jobs.dispatch.RepositoryContext;
import dev.rallish.jobs.runner.ProgressLog;
import dev.rallish.repo.team.files.TeamFolder;
import dev.rallish.repo.team.sessions.Team;
import dev.rallish.repo.team.storage.TeamPlaces;
import dev.rallish.repo.team.storage.TeamUser;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One repository's watch. Its thread runs a round, and sleeps until the next. */
public final class Watch {
  static final int MAX_LIMIT = 32;
  private static final Logger LOG = System.getLogger(Watch.class.getName());
  private static final Duration PAUSE_AFTER_ERROR = Duration.ofMinutes(10);

  private final Watches.Dependencies dependencies;
  private final Path root;
  private final WatchRequest request;
  private final String watcherId;
  private final ProgressLog progress;
  private final CompletableFuture<Void> stopSignal = new CompletableFuture<>();
  private final CompletableFuture<Void> finished = new CompletableFuture<>();
  private volatile RoundState rounds = new RoundState(0, null, null);
  private Set<String> lastNotices = Set.of();

  private record RoundState(int count, @Nullable Instant nextAt, WatchView.@Nullable Round last) {}

  Watch(Watches.Dependencies dependencies, Path root, WatchRequest request, String watcherId) {
    this.dependencies = dependencies;
    this.root = root;
    this.request = request;
    this.watcherId = watcherId;
    this.progress = new ProgressLog(dependencies.clock());
  }

  public ProgressLog progress() {
    return progress;
  }

  public WatchView view() {
    RoundState now = rounds;
    return new WatchView(
        root.toString(),
        !finished.isDone(),
        request.execute(),
        request.keep(),
        now.count(),
        finished.isDone() ? null : now.nextAt(),
        now.last());
  }

  /** Stops the watch. Returns after its agents have exited and its claims are released. */
  public WatchView stop() {
    stopSignal.complete(null);
    finished.join();
    return view();
  }

  /** Reads the settings again, so that an edit applies to the next round. */
  RoundContext newContext() {
    RepositoryContext repository = dependencies.dispatches().repository(root, request.local());
    var places = new TeamPlaces(new TeamUser(dependencies.home(), repository.environment().all()));
    TeamFolder folder = Extensions.folderOf(places, root);
    return new RoundContext(
        rounds.count() + 1,
        dependencies,
        repository,
        request,
        places.find(root).map(Team::at),
        folder,
        WatchConfig.in(folder),
        progress,
        stopSignal);
  }

  void start() {
    Thread.ofVirtual()
        .name("watch")
        .start(
            () -> {
              try {
                do {
                  Duration pause = runRound();
                  if (!request.once()) {
                    stopSignal
                        .copy()
                        .completeOnTimeout(null, pause.toMillis(), TimeUnit.MILLISECONDS)
                        .join();
                  }
                } while (!request.once() && !stopSignal.isDone());
              } finally {
                finished.complete(null);
                progress.close();
              }
            });
  }

  /** Runs one round, and returns how long to wait before the next one. */
  private Duration runRound() {
    Set<String> previousNotices = lastNotices;
    Set<String> notices = ConcurrentHashMap.newKeySet();
    Consumer<String> notifyOnce =
        notice -> {
          if (notices.add(notice) && !previousNotices.contains(notice)) {
            progress.post(RunNews.Kind.NOTICE, null, notice);
          }
        };
    rounds = new RoundState(rounds.count(), null, rounds.last());
    Duration pause = PAUSE_AFTER_ERROR;
    WatchView.Round report;
    try {
      RoundContext context = newContext();
      pause = context.config().interval();
      report = new Round(context, watcherId, notifyOnce).run();
    } catch (RuntimeException e) {
      if (!(e instanceof Refusal)) {
        LOG.log(Level.ERROR, "A round of the watch on " + root + " failed", e);
      }
      String why =
          e instanceof Refusal refusal
              ? e.getMessage() + ". " + refusal.hint()
              : "The daemon had an internal error. For details, see daemon.log in RALLISH_HOME.";
      notifyOnce.accept(why);
      report =
          new WatchView.Round(
              dependencies.clock().wall(), List.of(), List.of(), List.of(), List.of(why));
    }
    for (WatchView.Item item : report.items()) {
      String line =
          item.title()
              + " ("
              + item.why()
              + (item.member() == null ? "" : "; for " + item.member())
              + ")";
      if (item.result() == WatchView.Result.WAITING
          && item.detail() == null
          && notices.add(item.key())
          && !previousNotices.contains(item.key())) {
        progress.post(RunNews.Kind.TURN, item.key(), "waits: " + line);
      }
    }
    lastNotices = notices;
    pause =
        request.intervalSeconds() == null ? pause : Duration.ofSeconds(request.intervalSeconds());
    rounds =
        new RoundState(
            rounds.count() + 1,
            dependencies.clock().wall().plus(pause).truncatedTo(ChronoUnit.SECONDS),
            report);
    return pause;
  }
}
