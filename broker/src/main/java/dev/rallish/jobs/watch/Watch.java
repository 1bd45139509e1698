package dev.rallish.jobs.watch;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.RunNews;
import dev.rallish.contract.WatchRequest;
import dev.rallish.contract.WatchView;
import dev.rallish.jobs.dispatch.Desk;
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
  private static final Duration AFTER_A_FAULT = Duration.ofMinutes(10);

  private final Watches.Parts parts;
  private final Path root;
  private final WatchRequest request;
  private final String holder;
  private final ProgressLog progress;
  private final CompletableFuture<Void> halt = new CompletableFuture<>();
  private final CompletableFuture<Void> over = new CompletableFuture<>();
  private volatile Rounds rounds = new Rounds(0, null, null);
  private Set<String> said = Set.of();

  private record Rounds(int count, @Nullable Instant nextAt, WatchView.@Nullable Round last) {}

  Watch(Watches.Parts parts, Path root, WatchRequest request, String holder) {
    this.parts = parts;
    this.root = root;
    this.request = request;
    this.holder = holder;
    this.progress = new ProgressLog(parts.clock());
  }

  public ProgressLog progress() {
    return progress;
  }

  public WatchView view() {
    Rounds now = rounds;
    return new WatchView(
        root.toString(),
        !over.isDone(),
        request.execute(),
        request.keep(),
        now.count(),
        over.isDone() ? null : now.nextAt(),
        now.last());
  }

  /** Stops the watch. Returns after its agents have exited and its claims are released. */
  public WatchView stop() {
    halt.complete(null);
    over.join();
    return view();
  }

  /** Reads the settings again, so that an edit applies to the next round. */
  Beat beat() {
    Desk desk = parts.dispatches().desk(root, request.local());
    var places = new TeamPlaces(new TeamUser(parts.home(), desk.environment().whole()));
    TeamFolder folder = Extensions.folderOf(places, root);
    return new Beat(
        rounds.count() + 1,
        parts,
        desk,
        request,
        places.find(root).map(Team::at),
        folder,
        WatchConfig.in(folder),
        progress,
        halt);
  }

  void start() {
    Thread.ofVirtual()
        .name("watch")
        .start(
            () -> {
              try {
                do {
                  Duration pause = round();
                  if (!request.once()) {
                    halt.copy()
                        .completeOnTimeout(null, pause.toMillis(), TimeUnit.MILLISECONDS)
                        .join();
                  }
                } while (!request.once() && !halt.isDone());
              } finally {
                over.complete(null);
                progress.close();
              }
            });
  }

  /** Runs one round, and returns how long to wait before the next one. */
  private Duration round() {
    Set<String> previousNotices = said;
    Set<String> notices = ConcurrentHashMap.newKeySet();
    Consumer<String> notifyOnce =
        notice -> {
          if (notices.add(notice) && !previousNotices.contains(notice)) {
            progress.post(RunNews.Kind.NOTICE, null, notice);
          }
        };
    rounds = new Rounds(rounds.count(), null, rounds.last());
    Duration pause = AFTER_A_FAULT;
    WatchView.Round report;
    try {
      Beat beat = beat();
      pause = beat.config().interval();
      report = new Round(beat, holder, notifyOnce).run();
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
          new WatchView.Round(parts.clock().wall(), List.of(), List.of(), List.of(), List.of(why));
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
    said = notices;
    pause =
        request.intervalSeconds() == null ? pause : Duration.ofSeconds(request.intervalSeconds());
    rounds =
        new Rounds(
            rounds.count() + 1,
            parts.clock().wall().plus(pause).truncatedTo(ChronoUnit.SECONDS),
            report);
    return pause;
  }
}
