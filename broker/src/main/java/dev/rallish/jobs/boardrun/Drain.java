package dev.rallish.jobs.boardrun;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.RunView;
import dev.rallish.contract.State;
import dev.rallish.contract.TaskView;
import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.Halt;
import dev.rallish.jobs.checkout.Integration;
import dev.rallish.platform.home.Disk;
import dev.rallish.repo.board.rules.Board;
import dev.rallish.repo.board.rules.Change;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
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
  private final Intake intake;
  private final Instant createdAt;
  private final List<String> done;
  private final Semaphore news = new Semaphore(0);
  private final Queue<Ended> ended = new ConcurrentLinkedQueue<>();
  private final CompletableFuture<RunView> result = new CompletableFuture<>();

  private final Set<String> active = new HashSet<>();
  private int faultsInARow;

  private record Ended(String task, Errand.Outcome outcome) {}

  Drain(Site site, Instant createdAt, List<String> done) {
    this.site = site;
    this.queue = new MergeQueue(site);
    this.intake = new Intake(site);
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
        : view(new Standing(State.RUNNING, null, null), List.of());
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
                  view(new Standing(State.FAILED, "It ended unexpectedly.", null), List.of());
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
    int fatalFaults = faultsInARow >= MAX_FAULTS_IN_A_ROW ? faultsInARow : 0;
    Standing standing = Standing.of(site, left, fatalFaults).deliver(site, queue);
    guarded(site.integration()::removeTrial);
    return view(standing, left);
  }

  private void drain(ExecutorService errands) throws IOException, InterruptedException {
    removeLeftovers();
    queue.catchUp();
    while (!site.halt().isDone()) {
      collect();
      try {
        if (intake.boardWentBack(done)) {
          site.halt()
              .complete(
                  new Command.Stop(
                      Halt.INTERRUPT,
                      "The board has lost lines that this run wrote, as after git stash or a switch. Bring them back first."));
          return;
        }
        fill(errands);
        intake.announce();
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
          intake.passOver(each.task());
        }
        case LEFT -> {}
      }
    }
  }

  private void fill(ExecutorService errands) {
    while (active.size() < site.orders().parallel()
        && faultsInARow < MAX_FAULTS_IN_A_ROW
        && site.purse().spent().isEmpty()) {
      Optional<Change.Moved> before = intake.claimNext(active);
      if (before.isEmpty()) {
        return;
      }
      active.add(before.get().id());
      errands.execute(() -> runErrand(before.get()));
    }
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

  private RunView view(Standing standing, List<TaskView> left) {
    Purse.Share total = site.purse().total();
    return new RunView(
        site.id(),
        site.orders().root().toString(),
        site.terms().preset(),
        standing.state(),
        standing.detail(),
        Integration.BRANCH,
        standing.mergedInto(),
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
