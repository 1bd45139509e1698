package dev.rallish.jobs.boardrun;

import dev.rallish.contract.RunNews;
import dev.rallish.contract.TaskState;
import dev.rallish.contract.TaskView;
import dev.rallish.platform.text.Clip;
import dev.rallish.repo.board.BoardFile;
import dev.rallish.repo.board.rules.Board;
import dev.rallish.repo.board.rules.Change;
import dev.rallish.repo.board.rules.Moves;
import dev.rallish.repo.board.rules.Task;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Which tasks a run takes from the board, and which it leaves. Only the run's thread uses it. */
final class Intake {
  private final Site site;
  private final Set<String> passedOver = new HashSet<>();
  private final Set<String> announced = new HashSet<>();
  private final Map<String, Change.Moved> claims = new HashMap<>();

  Intake(Site site) {
    this.site = site;
  }

  /** Returns the last move of the task that it has claimed. */
  Optional<Change.Moved> claimNext(Set<String> active) {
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

  void passOver(String task) {
    passedOver.add(task);
  }

  /** Tells once of each ready task that the run will not take. */
  void announce() {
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

  /** To go on would do merged tasks again, or call a board finished that is merely gone. */
  boolean boardWentBack(List<String> done) {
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
}
