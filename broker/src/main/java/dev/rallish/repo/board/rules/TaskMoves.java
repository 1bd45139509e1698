package dev.rallish.repo.board.rules;

import static dev.rallish.contract.TaskState.BLOCKED;
import static dev.rallish.contract.TaskState.CANCELED;
import static dev.rallish.contract.TaskState.DONE;
import static dev.rallish.contract.TaskState.IN_PROGRESS;
import static dev.rallish.contract.TaskState.IN_REVIEW;
import static dev.rallish.contract.TaskState.NEEDS_HUMAN;
import static dev.rallish.contract.TaskState.PENDING;
import static dev.rallish.contract.TaskState.READY;

import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.TaskState;
import dev.rallish.platform.text.Words;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The state machine of a task. */
public final class TaskMoves {
  /** After this many rejections in review, a task goes to a person. */
  public static final int MAX_REWORKS = 3;

  /**
   * Who moves a task.
   *
   * @param session the session whose end also ends the claim
   * @param run the run that claims the task, and is then responsible for the claim
   */
  public record Mover(String name, @Nullable String session, @Nullable String run) {
    public static final Mover BROKER = new Mover("rallish", null, null);
  }

  private TaskMoves() {}

  /**
   * The states to which a task may be moved. A task also changes automatically between pending,
   * ready and blocked.
   */
  static List<TaskState> targetsFrom(TaskState state) {
    return switch (state) {
      case PENDING -> List.of(DONE, NEEDS_HUMAN, BLOCKED, CANCELED);
      case READY -> List.of(IN_PROGRESS, DONE, NEEDS_HUMAN, BLOCKED, CANCELED);
      case IN_PROGRESS -> List.of(IN_REVIEW, READY, DONE, NEEDS_HUMAN, BLOCKED, CANCELED);
      case IN_REVIEW -> List.of(DONE, IN_PROGRESS, READY, NEEDS_HUMAN, BLOCKED, CANCELED);
      case NEEDS_HUMAN -> List.of(READY, DONE, BLOCKED, CANCELED);
      case BLOCKED -> List.of(READY, DONE, CANCELED);
      case DONE, CANCELED -> List.of(READY);
    };
  }

  /** The changes that move a task. A move to its current state changes at most its note. */
  public static List<Change> move(
      Board board, Task task, TaskState wanted, Mover mover, @Nullable String note, Instant now) {
    TaskState state = board.state(task);
    // Pending and ready both reopen a task. Its dependencies then decide which state it has.
    TaskState to = wanted == PENDING && !TaskStates.open(task) ? READY : wanted;
    if (to == state && (to != BLOCKED || !TaskStates.open(task))) {
      return keepState(task, to, mover, note, now);
    }
    List<TaskState> legal = legal(board, task);
    if (!legal.contains(to)) {
      throw illegal(board, task, to, legal);
    }
    var changes = new ArrayList<Change>();
    if (to == CANCELED && board.isEpic(task)) {
      board.leafTasks(task).stream()
          .filter(each -> !board.state(each).finished())
          .forEach(each -> changes.add(moved(each, CANCELED, mover, note, now)));
    }
    changes.add(moved(task, to, mover, note, now));
    return changes;
  }

  private static List<TaskState> legal(Board board, Task task) {
    boolean open = TaskStates.open(task);
    TaskState state = board.state(task);
    // A task that is blocked only by a dependency has the same moves as a pending task.
    Stream<TaskState> legal = targetsFrom(open && state == BLOCKED ? PENDING : state).stream();
    if (board.isEpic(task)) {
      boolean finished =
          board.leafTasks(task).stream().allMatch(each -> board.state(each).finished());
      legal =
          legal.filter(to -> !to.underWay() && (to != DONE || finished) && (to != READY || !open));
    }
    return legal.toList();
  }

  private static List<Change> keepState(
      Task task, TaskState state, Mover mover, @Nullable String note, Instant now) {
    String holder = task.claimedBy();
    if (state == IN_PROGRESS && holder != null && !holder.equalsIgnoreCase(mover.name())) {
      throw Refusal.notNow(
          task.id() + " is claimed by " + holder,
          "Take another with rallish task next, or release this one: rallish task set "
              + task.id()
              + " --state ready");
    }
    Change.Moved last = task.move();
    return note == null && (mover.run() == null || Objects.equals(mover.session(), last.session()))
        ? List.of()
        : List.of(
            new Change.Moved(
                task.nextTimestamp(now),
                task.id(),
                last.state(),
                last.by(),
                note == null ? last.note() : TaskFields.orNull(note),
                mover.run() == null ? last.session() : mover.session(),
                last.run(),
                last.reworks(),
                last.reopened()));
  }

  private static Change.Moved moved(
      Task task, TaskState wanted, Mover mover, @Nullable String note, Instant now) {
    Change.Moved last = task.move();
    boolean rework = last.state() == IN_REVIEW && wanted == IN_PROGRESS;
    boolean reopened = last.state() == NEEDS_HUMAN || last.state().finished();
    int reworks = reopened ? 0 : last.reworks() + (rework ? 1 : 0);
    boolean capped = rework && reworks >= MAX_REWORKS;
    TaskState to = capped ? NEEDS_HUMAN : wanted;
    boolean claims = to == IN_PROGRESS && !rework;
    boolean keepsHolder = to.underWay() && !claims;
    String why = TaskFields.orNull(note);
    return new Change.Moved(
        task.nextTimestamp(now),
        task.id(),
        to,
        keepsHolder ? last.by() : mover.name(),
        capped
            ? "It was sent back " + reworks + " times." + (why == null ? "" : " " + why)
            : why == null && to == DONE && last.state() == IN_REVIEW ? last.note() : why,
        claims ? mover.session() : last.state().finished() ? null : last.session(),
        claims ? mover.run() : keepsHolder ? last.run() : null,
        reworks,
        last.reopened() + (last.state().finished() ? 1 : 0));
  }

  private static Refusal illegal(Board board, Task task, TaskState to, List<TaskState> legal) {
    List<String> waiting = board.waitingFor(task);
    String why =
        board.isEpic(task)
            ? " An epic's state comes from its tasks."
            : waiting.isEmpty() || !TaskStates.open(task)
                ? ""
                : " It waits for " + Words.list(waiting, "and") + ".";
    return Refusal.invalid(
        task.id() + " is " + Json.word(board.state(task)) + ", and cannot go to " + Json.word(to),
        (legal.isEmpty()
                ? "Reopen or add one of its tasks."
                : "It can go to " + Words.list(legal.stream().map(Json::word).toList(), "or") + ".")
            + why);
  }
}
