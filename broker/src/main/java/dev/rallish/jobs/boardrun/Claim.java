package dev.rallish.jobs.boardrun;

import dev.rallish.contract.TaskState;
import dev.rallish.repo.board.rules.Board;
import dev.rallish.repo.board.rules.Edits;
import dev.rallish.repo.board.rules.Moves;
import dev.rallish.repo.board.rules.Task;
import java.util.ArrayList;
import org.jspecify.annotations.Nullable;

/** A run's hold on one task. A person can take it away at any time, and it then writes nothing. */
record Claim(Site site, String id) {
  /** The task is no longer the run's. */
  static final class Lost extends RuntimeException {
    Lost() {
      super(null, null, false, false);
    }
  }

  Task task() {
    return task(site.board().read());
  }

  private Task task(Board board) {
    return board
        .find(id)
        .filter(task -> site.id().equals(task.move().run()))
        .orElseThrow(Lost::new);
  }

  void record(String session) {
    move(
        TaskState.IN_PROGRESS,
        new Moves.Mover(site.orders().name(), session, site.id()),
        null,
        null);
  }

  /** Returns the state that the task is then in. */
  TaskState move(TaskState to, @Nullable String note) {
    return move(to, Moves.Mover.BROKER, note, null);
  }

  /** Moves it because of a fault, whose details go into the thread. */
  TaskState move(TaskState to, Fault fault) {
    return move(to, Moves.Mover.BROKER, fault.what() + ".", fault.inFull());
  }

  private TaskState move(
      TaskState to, Moves.Mover mover, @Nullable String note, @Nullable String comment) {
    Board after =
        site.board()
            .change(
                (board, now) -> {
                  Task task = task(board);
                  var changes = new ArrayList<>(Moves.move(board, task, to, mover, note, now));
                  if (comment != null) {
                    changes.add(Edits.comment(task, mover.name(), comment, now));
                  }
                  return changes;
                })
            .board();
    return after.state(after.get(id));
  }
}
