package dev.rallish.repo.board;

import dev.rallish.contract.ClaimRequest;
import dev.rallish.contract.CommentRequest;
import dev.rallish.contract.Compaction;
import dev.rallish.contract.InboxItem;
import dev.rallish.contract.InboxRequest;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.TaskDraft;
import dev.rallish.contract.TaskEdit;
import dev.rallish.contract.TaskFilter;
import dev.rallish.contract.TaskState;
import dev.rallish.contract.TaskView;
import dev.rallish.contract.TrustedFile;
import dev.rallish.engine.service.Caller;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.home.TrustStore;
import dev.rallish.repo.board.rules.Board;
import dev.rallish.repo.board.rules.Change;
import dev.rallish.repo.board.rules.Subscriptions;
import dev.rallish.repo.board.rules.Task;
import dev.rallish.repo.board.rules.TaskAdditions;
import dev.rallish.repo.board.rules.TaskEdits;
import dev.rallish.repo.board.rules.TaskFields;
import dev.rallish.repo.board.rules.TaskMoves;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Adds, finds, claims and moves tasks. Each method takes any folder of the board's repository. */
public final class Tasks {
  private final Boards boards;
  private final ClaimHolders claimHolders;
  private final Home home;
  private final TrustStore trust;
  private final RandomGenerator random;

  public Tasks(Boards boards, ClaimHolders claimHolders, Home home, RandomGenerator random) {
    this.boards = boards;
    this.claimHolders = claimHolders;
    this.home = home;
    this.trust = new TrustStore(home);
    this.random = random;
  }

  /** Releases the claims of dead sessions and runs, and returns the board's file. */
  public BoardFile open(Path folder) {
    BoardFile file = boards.of(folder);
    current(file);
    return file;
  }

  private Board current(BoardFile file) {
    Board board = file.read();
    // Checked outside the lock, because the check may have to read a session's log.
    List<Change.Moved> dead =
        board.tasks().stream()
            .map(Task::move)
            .filter(move -> isDeadClaim(file.location(), move))
            .toList();
    return dead.isEmpty()
        ? board
        : file.change(
                (latest, now) ->
                    dead.stream()
                        .filter(latest::reliesOn)
                        .flatMap(move -> release(latest, move, now).stream())
                        .toList())
            .board();
  }

  private boolean isDeadClaim(BoardLocation place, Change.Moved move) {
    return move.state().underWay()
        && (move.run() != null
            ? claimHolders.ofRun(place, move.run()) == ClaimHolders.Liveness.DEAD
            : move.state() == TaskState.IN_PROGRESS
                && move.session() != null
                && claimHolders.ofSession(move.session()) == ClaimHolders.Liveness.DEAD);
  }

  private static List<Change> release(Board board, Change.Moved move, Instant now) {
    String why = move.run() != null ? "Its run was cut off." : "Its session has ended.";
    return board
        .find(move.id())
        .map(task -> TaskMoves.move(board, task, TaskState.READY, TaskMoves.Mover.BROKER, why, now))
        .orElse(List.of());
  }

  public List<TaskView> list(Path folder, TaskFilter filter) {
    return current(boards.of(folder)).list(filter);
  }

  /** When a person last reopened the task, or the epoch if nobody did. */
  public Instant reopenedAt(Path folder, String id) {
    Task task = current(boards.of(folder)).get(id);
    return task.move().by() == null || TaskMoves.Mover.BROKER.name().equals(task.move().by())
        ? Instant.EPOCH
        : task.move().at();
  }

  public TaskView show(Path folder, String id) {
    Board board = current(boards.of(folder));
    return board.viewWithCycle(board.get(id));
  }

  /**
   * Adds tasks and returns them, each epic before its tasks. A dry run only returns them, with
   * temporary ids.
   */
  public List<TaskView> add(
      Path folder, List<TaskDraft> drafts, boolean dryRun, boolean byAgent, Caller caller) {
    BoardFile file = boards.of(folder);
    BoardFile.Decision decision =
        (board, now) -> {
          List<Change.Created> created = TaskAdditions.of(board, drafts, random, now);
          trustCommands(
              file,
              created.stream().flatMap(each -> Stream.ofNullable(each.test())),
              caller,
              dryRun || byAgent);
          return created;
        };
    BoardFile.Changed changed = dryRun ? file.dryRun(decision) : file.change(decision);
    return changed.changes().stream().map(change -> view(changed, change.id())).toList();
  }

  public TaskView edit(Path folder, String id, TaskEdit edit, Caller caller) {
    if (edit.session() != null
        && TaskEdits.couldBypassChecks(edit)
        && claimHolders.worksForARun(edit.session())) {
      throw new Refusal(
          Refusal.Kind.FORBIDDEN,
          "a run's agents may add tasks and comments, but not move a task or change its requirements",
          "Say it in your report, or in a comment.");
    }
    BoardFile file = open(folder);
    return view(
        file.change(
            (board, now) -> {
              Task task = board.get(id);
              refuseBypassingRun(file.location(), task, edit.state());
              List<Change> changes = TaskEdits.edit(board, task, edit, now);
              trustCommands(file, Stream.ofNullable(edit.test()), caller, edit.byAgent());
              return changes;
            }),
        id);
  }

  /** Without this check, a run's agent could mark its task done with nothing reviewed or merged. */
  private void refuseBypassingRun(BoardLocation place, Task task, @Nullable TaskState to) {
    String run = task.move().run();
    if (to != null
        && (to == TaskState.DONE || to.underWay())
        && run != null
        && claimHolders.ofRun(place, run) == ClaimHolders.Liveness.ALIVE) {
      throw Refusal.notNow(
          "a run is working on " + task.id() + ", and marks it done once its work is merged",
          "Wait for that, or take it from the run: rallish task set "
              + task.id()
              + " --state needs_human");
    }
  }

  /** Trusts the test commands that the user gives here. An agent's commands are not trusted. */
  private void trustCommands(
      BoardFile file, Stream<String> tests, Caller caller, boolean withholdTrust) {
    List<String> commands = tests.filter(test -> !test.isBlank()).toList();
    if (!commands.isEmpty()) {
      caller.requireLocal("a test command");
    }
    if (!withholdTrust && !commands.isEmpty()) {
      trust.grant(file.location().file(), commands);
    }
  }

  /** Whether the task's test command, if it has one, was given or trusted on this machine. */
  public boolean trusted(BoardLocation place, Task task) {
    return task.test() == null || trust.isTrusted(place.file(), task.test());
  }

  /**
   * Lists the untrusted test commands that came with the repository, and trusts them unless this is
   * a dry run.
   */
  public Optional<TrustedFile> trust(Path folder, boolean dryRun) {
    BoardFile file = boards.of(folder);
    Board board = file.read();
    List<Task> untrusted =
        board.tasks().stream()
            .filter(task -> !board.state(task).finished() && !trusted(file.location(), task))
            .toList();
    trustCommands(
        file,
        untrusted.stream().flatMap(task -> Stream.ofNullable(task.test())),
        Caller.LOCAL,
        dryRun);
    return untrusted.isEmpty()
        ? Optional.empty()
        : Optional.of(
            new TrustedFile(
                file.location().file().toString(),
                untrusted.stream()
                    .map(task -> task.id() + " is tested by " + task.test())
                    .toList()));
  }

  /** Claims the most urgent ready task. If several are equally urgent, it claims the oldest. */
  public TaskView next(Path folder, ClaimRequest request) {
    var mover = new TaskMoves.Mover(TaskFields.name(request.as()), request.session(), null);
    BoardFile.Changed changed =
        open(folder)
            .change(
                (board, now) -> {
                  String epic = request.epic() == null ? null : board.epic(request.epic());
                  Task task =
                      board
                          .readyFor(mover.name(), epic)
                          .findFirst()
                          .orElseThrow(() -> nothingReady(board));
                  return TaskMoves.move(board, task, TaskState.IN_PROGRESS, mover, null, now);
                });
    return view(changed, changed.changes().getFirst().id());
  }

  private static Refusal nothingReady(Board board) {
    long open =
        board.tasks().stream()
            .filter(task -> !board.isEpic(task) && !board.state(task).finished())
            .count();
    return Refusal.notNow(
        "nothing is ready for you",
        open == 0
            ? "No task is open. Add one: rallish task new --title TEXT"
            : "All open tasks are claimed, waiting, or assigned to somebody else. See them with: rallish task list");
  }

  public TaskView comment(Path folder, String id, CommentRequest request) {
    return view(
        open(folder)
            .change(
                (board, now) ->
                    List.of(TaskEdits.comment(board.get(id), request.as(), request.text(), now))),
        id);
  }

  public List<InboxItem> inbox(Path folder, InboxRequest request) throws IOException {
    BoardFile file = boards.of(folder);
    String name = TaskFields.name(request.as());
    return ReadMarks.selectAndMarkRead(
        file.location().folderIn(home), name, Subscriptions.inbox(current(file), name), request);
  }

  public Compaction compact(Path folder) {
    return boards.of(folder).compact();
  }

  private static TaskView view(BoardFile.Changed changed, String id) {
    return changed.board().view(changed.board().get(id));
  }
}
