package dev.rallish.jobs.boardrun;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.RunRequest;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.TaskFilter;
import dev.rallish.contract.TaskState;
import dev.rallish.contract.TaskView;
import dev.rallish.jobs.core.CommandFlags;
import dev.rallish.repo.board.BoardFile;
import dev.rallish.repo.board.rules.Board;
import dev.rallish.repo.board.rules.TaskFields;
import dev.rallish.repo.board.rules.TaskMoves;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The validated options of a run.
 *
 * @param root the folder of the board
 * @param name the name under which it claims tasks
 * @param preset as it was typed
 */
public record RunOptions(
    String root,
    String name,
    String preset,
    int parallel,
    @Nullable String setup,
    boolean merge,
    @Nullable String epic,
    StartRequest.Local local,
    @Nullable List<String> only) {
  static final int MAX_PARALLEL = 32;

  static RunOptions of(RunRequest request, BoardFile board) {
    int parallel = requireNonNullElse(request.parallel(), 1);
    if (parallel < 1 || parallel > MAX_PARALLEL) {
      throw Refusal.invalid(
          "parallel is " + parallel, "Give a number from 1 to " + MAX_PARALLEL + ".");
    }
    return new RunOptions(
        board.location().root().toString(),
        request.as() == null ? TaskMoves.Mover.BROKER.name() : TaskFields.name(request.as()),
        requireNonNullElse(request.preset(), "pair-review"),
        parallel,
        request.setup() == null || request.setup().isBlank() ? null : request.setup(),
        request.merge(),
        request.epic() == null ? null : board.read().epic(request.epic()),
        requireNonNullElse(request.local(), StartRequest.Local.NONE).withEnvironment(null),
        request.only());
  }

  /**
   * With a placeholder for the set-up command, which may contain a token. A run is always resumed
   * with new options.
   */
  RunOptions forTheLog() {
    return new RunOptions(
        root,
        name,
        preset,
        parallel,
        setup == null ? null : "YOUR_SETUP_COMMAND",
        merge,
        epic,
        local,
        only);
  }

  String flags() {
    return CommandFlags.flag("--repo", root)
        + CommandFlags.flag("--preset", preset)
        + CommandFlags.flag("--parallel", parallel)
        + CommandFlags.flag("--epic", epic)
        + CommandFlags.flag("--setup", setup)
        + CommandFlags.flag("--as", name.equals(TaskMoves.Mover.BROKER.name()) ? null : name)
        + (merge ? " --merge" : "")
        + CommandFlags.of(local);
  }

  boolean covers(String task) {
    return only == null || only.contains(task);
  }

  /** The request for a session with this task, tested by this command or else by the run's. */
  StartRequest session(String task, @Nullable String test, Budget budget) {
    return StartRequest.builder()
        .preset(preset)
        .task(task)
        .repo(root)
        .budget(budget)
        .local(test == null ? local : local.withTest(test))
        .build();
  }

  /** The run's unfinished tasks in these states, or in any state if the list is empty. */
  List<TaskView> unfinished(Board board, List<TaskState> states) {
    return board.list(new TaskFilter(false, states, epic, null, null, false)).stream()
        .filter(task -> covers(task.id()))
        .toList();
  }
}
