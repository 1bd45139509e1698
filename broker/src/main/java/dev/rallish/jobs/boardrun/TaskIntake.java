package dev.rallish.jobs.boardrun;

import static java.util.stream.Collectors.toMap;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.RunNews;
import dev.rallish.contract.TaskState;
import dev.rallish.contract.TaskView;
import dev.rallish.jobs.boardrun.BoardRunJob.BoardLostLines;
import dev.rallish.jobs.boardrun.BoardRunJob.Claimed;
import dev.rallish.jobs.boardrun.BoardRunJob.NothingToClaim;
import dev.rallish.jobs.core.StepResult;
import dev.rallish.platform.text.Clip;
import dev.rallish.repo.board.rules.Board;
import dev.rallish.repo.board.rules.Change;
import dev.rallish.repo.board.rules.Task;
import dev.rallish.repo.board.rules.TaskMoves;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Picks and claims a run's next task. Only the main lane uses it. */
final class TaskIntake {
  /** Git and editors do not say when they have changed the board. */
  static final Duration POLL_INTERVAL = Duration.ofSeconds(1);

  private final RunContext run;
  private final Set<String> announced = new HashSet<>();

  TaskIntake(RunContext run) {
    this.run = run;
  }

  StepResult claimOrWait() throws InterruptedException {
    var news = new Semaphore(0);
    List<Runnable> unsubscribes =
        List.of(run.board().listen(news::release), run.job().listen(news::release));
    try {
      while (!run.stopping()) {
        // Read before the board, so that the board has all that the run's state knows.
        BoardRunState state = BoardRunState.of(run.job().job());
        try {
          Optional<StepResult> result = tryClaim(state);
          if (result.isPresent()) {
            return result.get();
          }
        } catch (Refusal e) {
          // A board that is being edited need not stop the work that is under way.
          if (state.held().isEmpty()) {
            throw e;
          }
        }
        var _ = news.tryAcquire(POLL_INTERVAL.toMillis(), TimeUnit.MILLISECONDS);
        news.drainPermits();
      }
      throw new CancellationException();
    } finally {
      unsubscribes.forEach(Runnable::run);
    }
  }

  private Optional<StepResult> tryClaim(BoardRunState state) {
    if (boardLostLines(state)) {
      return Optional.of(new BoardLostLines());
    }
    announceSkippedTasks();
    Optional<StepResult> claimed =
        state.tooManyFaults() || run.job().budget().limitReached().isPresent()
            ? Optional.empty()
            : claim(state);
    return claimed.isEmpty() && state.held().isEmpty()
        ? Optional.of(new NothingToClaim())
        : claimed;
  }

  private Optional<StepResult> claim(BoardRunState state) {
    Set<String> skipped = new HashSet<>(state.held());
    skipped.addAll(state.faulty());
    RunOptions options = run.options();
    var before = new AtomicReference<Change.@Nullable Moved>();
    Board after =
        run.tasks()
            .open(Path.of(options.root()))
            .change(
                (board, now) -> {
                  Task task =
                      board
                          .readyFor(options.name(), options.epic())
                          .filter(
                              each ->
                                  options.covers(each.id())
                                      && !skipped.contains(each.id())
                                      && run.trusts(each))
                          .findFirst()
                          .orElse(null);
                  before.set(task == null ? null : task.move());
                  return task == null
                      ? List.of()
                      : TaskMoves.move(
                          board,
                          task,
                          TaskState.IN_PROGRESS,
                          new TaskMoves.Mover(options.name(), task.move().session(), run.id()),
                          null,
                          now);
                })
            .board();
    return Optional.ofNullable(before.get())
        .map(move -> new Claimed(state.laneFor(move.id()), move, after.get(move.id()).move()));
  }

  /** Reports, once, each ready task that the run will not take. */
  private void announceSkippedTasks() {
    Board board = run.board().read();
    for (TaskView task : run.options().unfinished(board, List.of(TaskState.READY))) {
      if (announced.add(task.id())) {
        whySkipped(task, board.get(task.id()))
            .ifPresent(
                why ->
                    run.progress()
                        .post(
                            RunNews.Kind.NEEDS_HUMAN,
                            task.id(),
                            Clip.line(task.title(), 200) + " " + why));
      }
    }
  }

  private Optional<String> whySkipped(TaskView view, Task task) {
    if (view.human()) {
      return Optional.of(
          "is for a person. When it is done: rallish task set " + task.id() + " --state done");
    }
    if (view.assignee() != null && !view.assignee().equalsIgnoreCase(run.options().name())) {
      return Optional.of("is assigned to " + view.assignee() + ".");
    }
    return run.trusts(task)
        ? Optional.empty()
        : Optional.of(
            "has a test command that came with the repository. To allow it: rallish trust");
  }

  /**
   * If lines are lost, the run would repeat merged tasks, or report a missing board as finished.
   */
  private boolean boardLostLines(BoardRunState state) {
    Set<String> done = Set.copyOf(state.done());
    Board board = run.board().read();
    Map<String, Change.Moved> latestClaims =
        state.claims().stream()
            .map(Claimed::after)
            .collect(toMap(Change.Moved::id, claim -> claim, (_, later) -> later));
    return latestClaims.values().stream()
        .anyMatch(
            claim ->
                board
                    .find(claim.id())
                    .map(Task::move)
                    .filter(
                        move ->
                            move.state().finished()
                                || move.reopened() > claim.reopened()
                                || (!done.contains(claim.id()) && !move.at().isBefore(claim.at())))
                    .isEmpty());
  }
}
