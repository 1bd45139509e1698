package dev.rallish.jobs.boardrun;

import dev.rallish.contract.RunNews;
import dev.rallish.contract.TaskState;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.jobs.checkout.TaskCheckout;
import dev.rallish.repo.board.rules.Board;
import dev.rallish.repo.board.rules.Task;
import dev.rallish.repo.board.rules.TaskEdits;
import dev.rallish.repo.board.rules.TaskMoves;
import java.util.ArrayList;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A run's claim on one task. A person can take the task away at any time, and the claim then writes
 * nothing.
 */
record TaskClaim(RunContext run, String id) {
  /** The task is no longer the run's. */
  static final class Lost extends RuntimeException {
    Lost() {
      super(null, null, false, false);
    }
  }

  Task task() {
    return task(run.board().read());
  }

  private Task task(Board board) {
    return board.find(id).filter(task -> run.id().equals(task.move().run())).orElseThrow(Lost::new);
  }

  void recordSession(String session) {
    move(
        TaskState.IN_PROGRESS,
        new TaskMoves.Mover(run.options().name(), session, run.id()),
        null,
        null);
  }

  /** Returns the state that the task is then in. The comment goes into its thread. */
  TaskState move(TaskState to, String note, @Nullable String comment) {
    return move(to, TaskMoves.Mover.BROKER, note, comment);
  }

  /** The session, if it belongs to this rallish home and worked in the task's checkout. */
  Optional<Session> sessionIn(TaskCheckout checkout, @Nullable String session) {
    return Optional.ofNullable(session)
        .flatMap(run.jobs().sessions()::lookUp)
        .map(SessionLog::session)
        .filter(
            each ->
                each.plan().place() != null
                    && each.plan().place().folder().equals(checkout.folder().toString()));
  }

  void post(RunNews.Kind kind, String text) {
    run.progress().post(kind, id, text);
  }

  private TaskState move(
      TaskState to, TaskMoves.Mover mover, @Nullable String note, @Nullable String comment) {
    Board after =
        run.board()
            .change(
                (board, now) -> {
                  Task task = task(board);
                  var changes = new ArrayList<>(TaskMoves.move(board, task, to, mover, note, now));
                  if (comment != null) {
                    changes.add(TaskEdits.comment(task, mover.name(), comment, now));
                  }
                  return changes;
                })
            .board();
    return after.state(after.get(id));
  }
}
