package dev.rallish.drain;

import dev.rallish.board.Board;
import dev.rallish.board.Change;
import dev.rallish.board.Moves;
import dev.rallish.board.Task;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.RunNews;
import dev.rallish.contract.RunView;
import dev.rallish.contract.State;
import dev.rallish.contract.TaskState;
import dev.rallish.contract.TaskView;
import dev.rallish.git.Integration;
import dev.rallish.home.Disk;
import dev.rallish.session.Command;
import dev.rallish.session.Halt;
import dev.rallish.tasks.BoardFile;
import dev.rallish.text.Clip;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One run. Its thread hands ready tasks to errands, and sleeps until one ends or the board changes.
 */
public final class Drain {
  private static final Logger LOG = System.getLogger(Drain.class.getName());

  /** A missing login or a broken set-up must not send the whole board to a person. */
  private static final int MAX_FAULTS_IN_A_ROW = 3;

  /** Git and editors do not say when they have changed the board. */
  private static final Duration LOOK_AGAIN = Duration.ofSeconds(1);

  private final Site site;
  private final MergeQueue queue;
  private final Instant createdAt;
  private final List<String> done;
  private final Semaphore news = new Semaphore(0);
  private final Queue<Ended> ended = new ConcurrentLinkedQueue<>();
  private final CompletableFuture<RunView> result = new CompletableFuture<>();

  private final Set<String> active = new HashSet<>();
  private final Set<String> passedOver = new HashSet<>();
  private final Set<String> announced = new HashSet<>();
  private final Map<String, Change.Moved> claims = new HashMap<>();
  private int faultsInARow;

  private record Ended(String task, Errand.Outcome outcome) {}

  private record Verdict(State state, @Nullable String detail, @Nullable String mergedInto) {}

  Drain(Site site, Instant createdAt, List<String> done) {
    this.site = site;
    this.queue = new MergeQueue(site);
    this.createdAt = createdAt;
    this.done = new CopyOnWriteArrayList<>(done);
  }

  String id() {
    return site.id();
  }

  public Bulletin bulletin() {
    return site.bulletin();
  }

  /** Completes with the run once it is over. */
  public CompletableFuture<RunView> end() {
    return result.copy();
  }

  public RunView view() {
    return result.isDone()
        ? result.join()
        : view(new Verdict(State.RUNNING, null, null), List.of());
  }

  /** Returns once its agents are gone and its tasks are back on the board. */
  RunView stop(Command.Stop why) {
    site.halt().complete(why);
    return result.join();
  }

  /** Starts its thread, which calls {@code whenOver} before anybody hears of the end. */
  void start(Runnable whenOver) throws IOException {
    write(view());
    Runnable deaf = site.board().listen(news::release);
    var _ = site.halt().thenRun(news::release);
    Thread.ofVirtual()
        .name("run-" + site.id())
        .start(
            () -> {
              RunView last =
                  view(new Verdict(State.FAILED, "It ended unexpectedly.", null), List.of());
              try {
                last = drainAndConclude();
                save(last);
              } finally {
                deaf.run();
                whenOver.run();
                result.complete(last);
                site.bulletin().close();
              }
            });
  }

  private RunView drainAndConclude() {
    try (var errands = Executors.newVirtualThreadPerTaskExecutor()) {
      guarded(() -> drain(errands));
    }
    collect();
    var left = new ArrayList<TaskView>();
    guarded(() -> left.addAll(site.orders().unfinished(site.board().read(), List.of())));
    Verdict verdict = deliver(verdict(left));
    guarded(site.integration()::removeTrial);
    return view(verdict, left);
  }

  private void drain(ExecutorService errands) throws IOException, InterruptedException {
    removeLeftovers();
    queue.catchUp();
    while (!site.halt().isDone()) {
      collect();
      try {
        if (boardWentBack()) {
          site.halt()
              .complete(
                  new Command.Stop(
                      Halt.INTERRUPT,
                      "The board has lost lines that this run wrote, as after git stash or a switch. Bring them back first."));
          return;
        }
        fill(errands);
        announce();
      } catch (Refusal e) {
        // A board that is being edited need not stop the work that is under way.
        if (active.isEmpty()) {
          throw e;
        }
      }
      if (active.isEmpty()) {
        return;
      }
      awaitNews();
    }
  }

  private void awaitNews() throws InterruptedException {
    Duration left = site.purse().timeLeft().orElse(LOOK_AGAIN);
    if (!left.isPositive()) {
      site.halt().complete(site.purse().timeUsed());
    }
    var _ =
        news.tryAcquire(
            Math.min(left.toMillis() + 1, LOOK_AGAIN.toMillis()), TimeUnit.MILLISECONDS);
    news.drainPermits();
  }

  /** To go on would do merged tasks again, or call a board finished that is merely gone. */
  private boolean boardWentBack() {
    // Copied first: a task is added to it only once the board says that it is done.
    Set<String> merged = Set.copyOf(done);
    Board board = site.board().read();
    return claims.values().stream()
        .anyMatch(
            claim ->
                board
                    .find(claim.id())
                    .map(Task::move)
                    .filter(
                        move ->
                            move.state().finished()
                                || move.reopened() > claim.reopened()
                                || (!merged.contains(claim.id())
                                    && !move.at().isBefore(claim.at())))
                    .isEmpty());
  }

  /** A crash can come between a merge and the removal of its worktree. */
  private void removeLeftovers() {
    Board board = site.board().read();
    site.integration().checkouts().stream()
        .filter(id -> board.find(id).filter(task -> board.state(task).finished()).isPresent())
        .forEach(id -> site.checkout(id).removeIfMerged(Map.of()));
  }

  private void collect() {
    for (Ended each = ended.poll(); each != null; each = ended.poll()) {
      active.remove(each.task());
      switch (each.outcome()) {
        case DONE, STUCK -> faultsInARow = faultsInARow < MAX_FAULTS_IN_A_ROW ? 0 : faultsInARow;
        case FAULT -> {
          faultsInARow++;
          passedOver.add(each.task());
        }
        case LEFT -> {}
      }
    }
  }

  private void fill(ExecutorService errands) {
    while (active.size() < site.orders().parallel()
        && faultsInARow < MAX_FAULTS_IN_A_ROW
        && site.purse().spent().isEmpty()) {
      Optional<Change.Moved> before = claimNext();
      if (before.isEmpty()) {
        return;
      }
      active.add(before.get().id());
      errands.execute(() -> runErrand(before.get()));
    }
  }

  /** Returns the last move of the task that it has claimed. */
  private Optional<Change.Moved> claimNext() {
    var before = new ArrayList<Change.Moved>();
    BoardFile.Changed claimed =
        site.works()
            .tasks()
            .open(site.orders().root())
            .change(
                (board, now) -> {
                  before.clear();
                  return takeable(board)
                      .filter(
                          task -> !active.contains(task.id()) && !passedOver.contains(task.id()))
                      .filter(task -> site.works().tasks().trusted(site.board().place(), task))
                      .findFirst()
                      .map(
                          task -> {
                            before.add(task.move());
                            var mover =
                                new Moves.Mover(
                                    site.orders().name(), task.move().session(), site.id());
                            return Moves.move(board, task, TaskState.IN_PROGRESS, mover, null, now);
                          })
                      .orElse(List.of());
                });
    before.forEach(move -> claims.put(move.id(), claimed.board().get(move.id()).move()));
    return before.stream().findFirst();
  }

  private Stream<Task> takeable(Board board) {
    return board
        .readyFor(site.orders().name(), site.orders().epic())
        .filter(task -> site.orders().cover(task.id()));
  }

  private void runErrand(Change.Moved before) {
    var outcome = new AtomicReference<>(Errand.Outcome.FAULT);
    try {
      guarded(() -> outcome.set(new Errand(site, queue, before, () -> save(view())).run()));
      if (outcome.get() == Errand.Outcome.DONE) {
        done.add(before.id());
        save(view());
      }
    } finally {
      ended.add(new Ended(before.id(), outcome.get()));
      news.release();
    }
  }

  /** Tells once of each ready task that the run will not take. */
  private void announce() {
    Board board = site.board().read();
    for (TaskView task : site.orders().unfinished(board, List.of(TaskState.READY))) {
      if (!announced.add(task.id())) {
        continue;
      }
      String why =
          task.human()
              ? "is for a person. When it is done: rallish task set " + task.id() + " --state done"
              : task.assignee() != null && !task.assignee().equalsIgnoreCase(site.orders().name())
                  ? "is left to " + task.assignee() + "."
                  : site.works().tasks().trusted(site.board().place(), board.get(task.id()))
                      ? null
                      : "has a test command that came with the repository. To allow it: rallish trust";
      if (why != null) {
        site.bulletin()
            .post(RunNews.Kind.NEEDS_HUMAN, task.id(), Clip.line(task.title(), 200) + " " + why);
      }
    }
  }

  private Verdict verdict(List<TaskView> left) {
    Command.Stop halt = site.halt().getNow(null);
    if (halt != null && halt.how() != Halt.OUT_OF_TIME) {
      return new Verdict(
          halt.how() == Halt.BROKER_ERROR ? State.FAILED : State.INTERRUPTED, halt.detail(), null);
    }
    if (left.isEmpty()) {
      return new Verdict(State.COMPLETED, "No task is left.", null);
    }
    Optional<Command.Stop> spent = site.purse().spent();
    if (spent.isPresent()
        && left.stream().anyMatch(task -> task.state() == TaskState.READY && !task.human())) {
      return new Verdict(State.EXHAUSTED, spent.get().detail(), null);
    }
    return faultsInARow >= MAX_FAULTS_IN_A_ROW
        ? new Verdict(
            State.FAILED,
            "It stopped when " + faultsInARow + " tasks in a row could not be worked on.",
            null)
        : new Verdict(State.NEEDS_HUMAN, "Nothing that is left can be started by this run.", null);
  }

  /** Moves the user's branch, if that was asked for and the run was not cut short. */
  private Verdict deliver(Verdict verdict) {
    if (!site.orders().merge() || site.halt().isDone()) {
      return verdict;
    }
    String why;
    try {
      queue.catchUp();
      site.integration().deliver();
      return new Verdict(
          verdict.state(), verdict.detail(), site.integration().usersBranch().orElse(null));
    } catch (CancellationException e) {
      why = "the run was stopped";
    } catch (Refusal | IOException | UncheckedIOException e) {
      why = String.valueOf(e.getMessage());
    }
    return new Verdict(
        verdict.state() == State.COMPLETED ? State.NEEDS_HUMAN : verdict.state(),
        verdict.detail() + " Your branch was not moved: " + why,
        null);
  }

  private RunView view(Verdict verdict, List<TaskView> left) {
    Purse.Share total = site.purse().total();
    return new RunView(
        site.id(),
        site.orders().root().toString(),
        site.terms().preset(),
        verdict.state(),
        verdict.detail(),
        Integration.BRANCH,
        verdict.mergedInto(),
        List.copyOf(done),
        left,
        List.copyOf(site.purse().starts().keySet()),
        total.turns(),
        total.usage(),
        total.knownCost(),
        site.purse().budget(),
        createdAt);
  }

  private void save(RunView view) {
    guarded(() -> write(view));
  }

  private synchronized void write(RunView view) throws IOException {
    new RunRecord(RunRecord.FORMAT, view, site.purse().starts())
        .write(site.board().place().folderIn(site.works().home()));
  }

  private interface Step {
    void take() throws IOException, InterruptedException;
  }

  /** What no errand can deal with ends the run. Its claims are released once it is over. */
  private void guarded(Step step) {
    try {
      step.take();
    } catch (CancellationException e) {
      // It has been halted already.
    } catch (Refusal e) {
      fail(e.getMessage() + ". " + e.hint());
    } catch (IOException e) {
      fail(Disk.refusal(e).getMessage() + ".");
    } catch (InterruptedException | RuntimeException e) {
      LOG.log(Level.ERROR, "Run " + site.id() + " failed", e);
      fail("The daemon met an error of its own. There is more in daemon.log in RALLISH_HOME.");
    }
  }

  private void fail(String why) {
    site.halt().complete(new Command.Stop(Halt.BROKER_ERROR, why));
  }
}
