package dev.rallish.jobs.boardrun;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.RunNews;
import dev.rallish.contract.RunRequest;
import dev.rallish.contract.RunView;
import dev.rallish.contract.State;
import dev.rallish.engine.runner.Shell;
import dev.rallish.engine.service.Caller;
import dev.rallish.engine.service.Terms;
import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.Halt;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.jobs.checkout.Integration;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.git.Repository;
import dev.rallish.platform.journal.FileMutex;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.board.BoardFile;
import dev.rallish.repo.board.BoardPlace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/** Starts, finds and stops runs. A board has at most one. */
public final class Runs {
  private final Works works;
  private final Map<BoardPlace, Drain> running;

  /** So that whoever started a run that was over in a moment still gets its news. */
  private final Map<BoardPlace, Drain> latest = new ConcurrentHashMap<>();

  private boolean closed;

  public Runs(Works works, Roll roll) {
    this.works = works;
    this.running = roll.running();
  }

  /** Starts a run. After a crash it is the same run, with what that had spent. */
  public synchronized RunView start(Path folder, RunRequest request) throws IOException {
    if (closed) {
      throw new Refusal(Refusal.Kind.BUSY, "the daemon is stopping", "Try again in a moment.");
    }
    BoardFile board = works.tasks().open(folder);
    Drain current = running.get(board.place());
    if (current != null && !current.id().equals(request.resume())) {
      throw Refusal.notNow(
          "a run is working on this board already",
          "Watch it with rallish task wait, or end it with: rallish task stop");
    }
    Optional<RunRecord> last = RunRecord.latest(board.place().folderIn(works.home()));
    Optional<RunRecord> cutOff = last.filter(record -> record.view().state() == State.RUNNING);
    if (request.resume() != null
        && (current != null
            || cutOff.filter(record -> record.view().id().equals(request.resume())).isEmpty())) {
      return show(folder, request.resume());
    }
    Files.createDirectories(board.place().locks());
    Path lock = board.place().locks().resolve("run.lock");
    Orders orders = Orders.of(request, board);
    Repository repository = repository(folder, orders);
    FileMutex mutex =
        FileMutex.take(lock, Duration.ZERO)
            .orElseThrow(
                () ->
                    Refusal.notNow(
                        "another daemon is working on this board",
                        "Wait for it, or stop it from its own RALLISH_HOME."));
    Runnable release =
        () -> {
          running.remove(board.place());
          try {
            mutex.close();
          } catch (IOException e) {
            // The lock goes with its channel all the same.
          }
        };
    try {
      Instant now = Instant.now().truncatedTo(ChronoUnit.MILLIS);
      String id =
          cutOff.map(record -> record.view().id()).orElseGet(() -> RunRecord.nextId(last, now));
      // Whoever types the command again, perhaps next morning, starts the deadline again.
      Instant began =
          cutOff
              .filter(_ -> request.resume() != null)
              .map(record -> record.view().createdAt())
              .orElse(now);
      Site site =
          site(
              id,
              orders,
              board,
              repository,
              requireNonNullElse(request.budget(), Budget.NONE),
              cutOff,
              began);
      var drain =
          new Drain(site, began, cutOff.map(record -> record.view().done()).orElse(List.of()));
      running.put(board.place(), drain);
      drain.start(release);
      latest.put(board.place(), drain);
      return drain.view();
    } catch (IOException | RuntimeException e) {
      release.run();
      throw e;
    }
  }

  private Environment environment(Orders orders) {
    Map<String, String> clients = orders.local().environment();
    return clients == null ? works.environment() : new Environment(clients);
  }

  private Repository repository(Path folder, Orders orders) {
    return Repository.of(folder, works.tools().workspaces().forGit("board", environment(orders)))
        .orElseThrow(
            () ->
                Refusal.invalid(
                    "a run needs a git repository, and " + folder + " is not in one",
                    "Run git init and commit."));
  }

  private Site site(
      String id,
      Orders orders,
      BoardFile board,
      Repository repository,
      Budget asked,
      Optional<RunRecord> cutOff,
      Instant began) {
    Terms terms =
        works
            .sessions()
            .rehearse(orders.session("The board's tasks", null, Budget.NONE), Caller.LOCAL);
    int open = orders.unfinished(board.read(), List.of()).size();
    var purse =
        new Purse(
            asked.over(
                cutOff
                    .map(record -> record.view().budget())
                    .orElseGet(() -> forEach(terms.budget(), open))),
            began);
    cutOff.ifPresent(
        record ->
            record
                .starts()
                .forEach(
                    (session, start) -> {
                      purse.takeOn(session, start);
                      works
                          .sessions()
                          .lookUp(session)
                          .map(SessionLog::session)
                          .ifPresent(purse::note);
                    }));
    var integration = new Integration(repository, orders.root());
    if (orders.merge() && integration.usersBranch().isEmpty()) {
      throw Refusal.invalid(
          "--merge has no branch to move: HEAD is detached", "Switch to a branch.");
    }
    var bulletin = new Bulletin();
    Long tokens = purse.budget().maxTokens();
    bulletin.post(
        RunNews.Kind.BEGAN,
        null,
        (cutOff.isPresent() ? "Going on with run " + id + ": " : "")
            + Words.count(open, "open task")
            + ", "
            + orders.parallel()
            + " at a time, with "
            + terms.preset()
            + (tokens == null || open == 0 ? "" : ", within " + Words.count(tokens, "token")));
    terms.notices().forEach(notice -> bulletin.post(RunNews.Kind.NOTICE, null, notice));
    if (open > 0 && repository.hasUncommittedWork()) {
      bulletin.post(
          RunNews.Kind.NOTICE,
          null,
          "Tasks start from your last commit, without your uncommitted changes.");
    }
    var shell =
        new Shell(
            works.tools().launcher(),
            environment(orders),
            requireNonNullElse(orders.local().env(), List.of()));
    return new Site(
        id,
        works,
        orders,
        terms,
        board,
        integration,
        shell,
        purse,
        bulletin,
        new CompletableFuture<>());
  }

  /** One session's tokens for each task, so that a board that keeps growing still has an end. */
  private static Budget forEach(Budget session, int tasks) {
    Long tokens = session.maxTokens();
    long times = Math.max(1, tasks);
    return new Budget(
        null,
        tokens == null ? null : Math.min(tokens, Long.MAX_VALUE / times) * times,
        null,
        null,
        null);
  }

  public boolean atWork(Path folder) {
    return running.containsKey(BoardPlace.of(folder));
  }

  /** The run with this id, or the latest for null, if this daemon has run it. */
  public Optional<Drain> find(Path folder, @Nullable String id) {
    return Optional.ofNullable(latest.get(BoardPlace.of(folder)))
        .filter(drain -> id == null || drain.id().equals(id));
  }

  /** The run with this id, or the latest for null. */
  public RunView show(Path folder, @Nullable String id) {
    Path records = BoardPlace.of(folder).folderIn(works.home());
    return find(folder, id)
        .map(Drain::view)
        .or(
            () ->
                (id == null ? RunRecord.latest(records) : RunRecord.read(records, id))
                    .map(Runs::asItWasLeft))
        .orElseThrow(
            () ->
                new Refusal(
                    Refusal.Kind.NOT_FOUND,
                    id == null
                        ? "this board has had no run"
                        : "there is no run \"" + Clip.line(id, 40) + "\"",
                    "Start one with: rallish task run"));
  }

  private static RunView asItWasLeft(RunRecord record) {
    return record.view().state() != State.RUNNING
        ? record.view()
        : Json.MAPPER.convertValue(
            Json.merged(
                record.view(), Map.of("state", State.INTERRUPTED, "detail", "Its daemon died.")),
            RunView.class);
  }

  public RunView stop(Path folder, @Nullable String id) {
    return find(folder, id)
        .map(drain -> drain.stop(new Command.Stop(Halt.INTERRUPT, "You interrupted it.")))
        .orElseGet(() -> show(folder, id));
  }

  /**
   * Lets no more runs start, once {@code alsoClose} has returned.
   *
   * @param onlyIfIdle to refuse while one is at work
   */
  public synchronized void close(boolean onlyIfIdle, Runnable alsoClose) {
    Optional<BoardPlace> busy = running.keySet().stream().findFirst();
    if (onlyIfIdle && busy.isPresent()) {
      throw Refusal.notNow(
          "it is working on the board of " + busy.get().root(),
          "Wait for that, or interrupt it with: rallish daemon stop");
    }
    alsoClose.run();
    closed = true;
  }

  public void shutDown() {
    close(false, () -> {});
    try (var stopping = Executors.newVirtualThreadPerTaskExecutor()) {
      for (Drain drain : running.values()) {
        stopping.execute(
            () -> drain.stop(new Command.Stop(Halt.DAEMON_STOPPED, "The daemon stopped.")));
      }
    }
  }
}
