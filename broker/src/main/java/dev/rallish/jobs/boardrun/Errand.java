package dev.rallish.jobs.boardrun;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.RunNews;
import dev.rallish.contract.State;
import dev.rallish.contract.TaskState;
import dev.rallish.engine.runner.Pools;
import dev.rallish.engine.session.Origin;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.jobs.checkout.TaskCheckout;
import dev.rallish.platform.git.Unsaved;
import dev.rallish.platform.home.Disk;
import dev.rallish.platform.text.Clip;
import dev.rallish.repo.board.rules.Board;
import dev.rallish.repo.board.rules.Change;
import dev.rallish.repo.board.rules.Moves;
import dev.rallish.repo.board.rules.Task;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** Takes one claimed task to done, to a person, or back to the board. */
final class Errand {
  private static final int MAX_DETAIL_CHARS = 3_000;

  private final Site site;
  private final MergeQueue queue;
  private final Claim claim;
  private final TaskCheckout checkout;
  private final Attendance attendance;
  private final Change.Moved before;

  /** How an errand ended. */
  enum Outcome {
    DONE,
    /** Its agents worked, and it needs a person. */
    STUCK,
    /** Something went wrong that may well go wrong for every task. */
    FAULT,
    /** It was stopped from outside. */
    LEFT
  }

  /** {@code before} is the task's last move before the run claimed it. */
  Errand(Site site, MergeQueue queue, Change.Moved before, Runnable save) {
    this.site = site;
    this.queue = queue;
    this.before = before;
    this.claim = new Claim(site, before.id());
    this.checkout = site.checkout(before.id());
    this.attendance =
        new Attendance(
            claim,
            checkout,
            mended() && before.note() != null
                ? List.of(before.by() + ": " + before.note())
                : List.of(),
            save);
  }

  /** Whether a person has put it back, and not a crash or a spent budget. */
  private boolean mended() {
    return !Moves.Mover.BROKER.name().equals(before.by());
  }

  /** Throws only if the board cannot be written. */
  Outcome run() throws InterruptedException {
    Pools pools = site.works().tools().pools();
    pools.join(checkout.folder(), site.purse());
    try {
      return workOrGiveUp();
    } catch (Claim.Lost e) {
      post(
          RunNews.Kind.NOTICE,
          "It was taken from the run. Its work stays in " + checkout.folder() + ".");
      return Outcome.LEFT;
    } finally {
      pools.leave(checkout.folder());
    }
  }

  private Outcome workOrGiveUp() throws InterruptedException {
    try {
      return work();
    } catch (CancellationException e) {
      return putBack(site.halt().join().detail(), Outcome.LEFT);
    } catch (IOException e) {
      return giveUp(Disk.refusal(e, checkout.folder()));
    } catch (UncheckedIOException e) {
      return giveUp(Disk.refusal(requireNonNull(e.getCause()), checkout.folder()));
    } catch (Refusal e) {
      return giveUp(e);
    }
  }

  private Outcome giveUp(Refusal refusal) {
    String why = refusal.getMessage() + ". " + refusal.hint();
    return switch (refusal.kind()) {
      case BUSY, BUDGET_SPENT, NO_ROOM, NOT_NOW -> putBack(why, Outcome.FAULT);
      default -> toAPerson(why, Outcome.FAULT);
    };
  }

  private Outcome work() throws IOException, InterruptedException {
    Task claimed = claim.task();
    if (site.integration().merges(claimed.id(), claimed.createdAt()) > claimed.move().reopened()) {
      // The board has lost the line that said so.
      claim.move(TaskState.DONE, "An earlier run has merged its work.");
      post(RunNews.Kind.MERGED, claimed.title() + " (merged by an earlier run)");
      return Outcome.DONE;
    }
    warnOfMissingWork(claimed);
    boolean wasThere = checkout.open();
    SessionLog log = attendance.find(before.session()).orElse(null);
    boolean goesOn = wasThere && log != null && goOn(log);
    while (true) {
      Task task = claim.task();
      if (!site.works().tasks().trusted(site.board().place(), task)) {
        return putBack("Its test command is not trusted.", Outcome.LEFT);
      }
      if (!goesOn || log == null) {
        Session earlier = log == null ? null : log.session();
        List<String> conflicts = bringUpToDate(task, earlier, wasThere);
        Optional<Fault> fault = conflicts.isEmpty() ? setUp() : Optional.empty();
        // Once agents have worked here, they may be the ones who broke it, and can mend it.
        if (fault.isPresent() && earlier == null) {
          claim.move(TaskState.NEEDS_HUMAN, fault.get());
          post(RunNews.Kind.NEEDS_HUMAN, fault.get().inFull());
          return Outcome.FAULT;
        }
        log = attendance.start(task, origin(earlier, conflicts), conflicts);
        post(RunNews.Kind.STARTED, task.title() + " (session " + log.session().id() + ")");
      }
      Session session = attendance.stayWith(log);
      Optional<Outcome> outcome =
          session.state() == State.COMPLETED
              ? new Delivery(claim, queue, checkout, attendance).land(task, session)
              : Optional.of(stopped(session));
      if (outcome.isPresent()) {
        return outcome.get();
      }
      goesOn = false;
      wasThere = true;
    }
  }

  /** The board can reach a clone that the integration branch has not. */
  private void warnOfMissingWork(Task task) {
    Board board = site.board().read();
    board.dependencies(task).stream()
        .flatMap(each -> board.workIn(each).stream())
        .filter(
            each ->
                each.move().state() == TaskState.DONE
                    && String.valueOf(each.move().note()).contains(Delivery.FILES))
        .filter(each -> site.integration().merges(each.id(), each.createdAt()) == 0)
        .findFirst()
        .ifPresent(
            each ->
                post(
                    RunNews.Kind.NOTICE,
                    "It builds on "
                        + each.id()
                        + ", whose merge is not in this history. Unless that was squashed, its files are missing."));
  }

  /** Picks the task's last session up where it was, and returns false if a new one is needed. */
  private boolean goOn(SessionLog log) {
    Session session = log.session();
    boolean stuck = session.state() == State.NEEDS_HUMAN || spentItsOwn(session);
    boolean usable =
        switch (session.state()) {
          case RUNNING -> true;
          case COMPLETED -> !mended() && attendance.current(session) && untouched(session);
          case EXHAUSTED, NEEDS_HUMAN, INTERRUPTED -> attendance.current(session);
          case FAILED, CANCELED -> false;
        };
    if (usable) {
      attendance.adopt(session);
      post(RunNews.Kind.STARTED, claim.task().title() + " (session " + session.id() + " goes on)");
      // A crash just after it got stuck must not pass for a person's leave to go on.
      if (session.state().resumable() && (!stuck || mended())) {
        attendance.resume(log, stuck);
      }
    }
    return usable;
  }

  private static boolean spentItsOwn(Session session) {
    return session.state() == State.EXHAUSTED && session.allowance().firstSpent().isPresent();
  }

  private boolean untouched(Session session) {
    return Unsaved.storedPartOf(checkout.tree(session.annals().artifacts()))
        .equals(Unsaved.storedPartOf(session.progress().tree()));
  }

  /** Commits what the checkout holds, merges the latest in, and returns the paths in conflict. */
  private List<String> bringUpToDate(Task task, @Nullable Session earlier, boolean wasThere)
      throws IOException {
    queue.catchUp();
    if (wasThere) {
      checkout.sweep(earlier == null ? Map.of() : earlier.annals().artifacts());
      checkout.commit(
          checkout.tree(Map.of()), task.title() + "\n\nUnfinished.\n\nTask: " + task.id());
    }
    List<String> conflicts = checkout.catchUp();
    return conflicts.isEmpty() ? checkout.unresolved() : conflicts;
  }

  private Optional<Fault> setUp() throws IOException {
    if (site.orders().setup() == null) {
      return Optional.empty();
    }
    checkout.beginSetUp();
    try {
      return site.setUp(checkout.folder());
    } finally {
      checkout.endSetUp();
    }
  }

  /** So that the review covers all that the task would bring, and not only this session's part. */
  private @Nullable Origin origin(@Nullable Session earlier, List<String> conflicts) {
    if (conflicts.isEmpty() && !checkout.ahead()) {
      return null;
    }
    return earlier == null
        ? new Origin(null, 0, checkout.baseTree(), null, "", List.of())
        : earlier.asOrigin(null, checkout.baseTree());
  }

  private Outcome stopped(Session session) {
    String why =
        Clip.head(requireNonNull(session.ending()).detail(), MAX_DETAIL_CHARS)
            + session
                .progress()
                .currentTests()
                .filter(run -> !run.passed())
                .map(_ -> " Its tests fail.")
                .orElse("");
    return switch (session.state()) {
      case FAILED -> toAPerson(why, Outcome.FAULT);
      case EXHAUSTED ->
          spentItsOwn(session)
              ? toAPerson("Its session's budget is spent. " + why, Outcome.STUCK)
              : putBack(why, site.purse().spent().isPresent() ? Outcome.LEFT : Outcome.FAULT);
      case INTERRUPTED, CANCELED ->
          site.halt().isDone()
              ? putBack(why, Outcome.LEFT)
              : toAPerson("Its session was stopped. " + why, Outcome.STUCK);
      case NEEDS_HUMAN, RUNNING, COMPLETED -> toAPerson(why, Outcome.STUCK);
    };
  }

  private Outcome toAPerson(String why, Outcome outcome) {
    claim.move(TaskState.NEEDS_HUMAN, why);
    post(RunNews.Kind.NEEDS_HUMAN, why);
    return outcome;
  }

  private Outcome putBack(String why, Outcome outcome) {
    claim.move(TaskState.READY, why);
    post(RunNews.Kind.NOTICE, "It is put back. " + why);
    return outcome;
  }

  private void post(RunNews.Kind kind, String text) {
    site.bulletin().post(kind, claim.id(), text);
  }
}
