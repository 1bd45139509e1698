package dev.rallish.jobs.boardrun;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import dev.rallish.contract.RunView;
import dev.rallish.contract.State;
import dev.rallish.contract.TaskState;
import dev.rallish.contract.TaskView;
import dev.rallish.engine.session.Command;
import dev.rallish.jobs.boardrun.BoardRunJob.BranchMoved;
import dev.rallish.jobs.boardrun.BoardRunJob.ClaimTask;
import dev.rallish.jobs.boardrun.BoardRunJob.Conclude;
import dev.rallish.jobs.boardrun.BoardRunJob.CountLeft;
import dev.rallish.jobs.boardrun.BoardRunJob.Left;
import dev.rallish.jobs.boardrun.BoardRunJob.MoveUsersBranch;
import dev.rallish.jobs.boardrun.BoardRunJob.Prepare;
import dev.rallish.jobs.checkout.IntegrationBranch;
import dev.rallish.jobs.core.Job;
import dev.rallish.jobs.core.JobOutcome;
import dev.rallish.jobs.core.Spending;
import dev.rallish.jobs.core.Step;
import dev.rallish.jobs.core.StepResult;
import dev.rallish.jobs.core.StepResult.Done;
import dev.rallish.jobs.runner.JobWorker;
import dev.rallish.jobs.runner.RunningJob;
import dev.rallish.platform.files.FileMutex;
import dev.rallish.repo.board.rules.Board;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Carries out a board run's steps, and holds the board's run lock until the end. */
final class BoardRunWorker implements JobWorker {
  private final RunContext run;
  private final Path records;
  private final FileMutex lock;
  private final MergeQueue queue;
  private final TaskIntake intake;
  private volatile @Nullable RunView last;

  BoardRunWorker(RunContext run, Path records, FileMutex lock) {
    this.run = run;
    this.records = records;
    this.lock = lock;
    this.queue = new MergeQueue(run);
    this.intake = new TaskIntake(run);
  }

  RunningJob job() {
    return run.job();
  }

  @Override
  public StepResult take(String lane, Step step) throws IOException, InterruptedException {
    return switch (step) {
      case Prepare _ -> prepare();
      case ClaimTask _ -> intake.claimOrWait();
      case CountLeft _ -> countLeft();
      case MoveUsersBranch _ -> moveUsersBranch();
      case Conclude end -> conclude(end);
      default -> new TaskWorker(run, queue, lane).take(step);
    };
  }

  private StepResult prepare() throws IOException {
    // A crash can come between a merge and the removal of its worktree.
    Board board = run.board().read();
    run.integration().checkouts().stream()
        .filter(id -> board.find(id).filter(task -> board.state(task).finished()).isPresent())
        .forEach(id -> run.checkout(id).removeIfMerged(Map.of()));
    queue.mergeUserCommits();
    return new Done();
  }

  private List<TaskView> left() {
    return run.options().unfinished(run.board().read(), List.of());
  }

  private StepResult countLeft() {
    List<TaskView> left = left();
    boolean anyReady =
        left.stream().anyMatch(task -> task.state() == TaskState.READY && !task.human());
    return new Left(
        left.size(),
        job().budget().limitReached().filter(_ -> anyReady).map(Command.Stop::detail).orElse(null));
  }

  private StepResult moveUsersBranch() throws IOException {
    queue.mergeUserCommits();
    run.integration().fastForwardUserBranch();
    return new BranchMoved(run.integration().userBranch().orElse(null));
  }

  private StepResult conclude(Conclude end) throws IOException {
    boolean boardReadable = job().job().main().latest(Left.class).isPresent();
    RunView view = view(end, boardReadable ? left() : List.of());
    last = view;
    save(view);
    run.integration().removeScratchCheckout();
    return new Done();
  }

  void save(RunView view) throws IOException {
    new RunRecord(RunRecord.FORMAT, view, job().job().sessions()).write(records);
  }

  /** The run's current state. It counts as running until the job has released the board. */
  RunView view() {
    Job ended = job().end().getNow(null);
    if (ended == null) {
      return view(null, List.of());
    }
    JobOutcome outcome = requireNonNull(ended.ending()).outcome();
    return requireNonNullElseGet(
        last, () -> view(new Conclude(outcome.state(), outcome.detail(), null), List.of()));
  }

  private RunView view(@Nullable Conclude end, List<TaskView> left) {
    return viewOf(job().job(), run.terms().preset(), job().budget().total(), end, left);
  }

  /** {@code end} is null for a run that is not over. */
  static RunView viewOf(
      Job job, String preset, Spending total, @Nullable Conclude end, List<TaskView> left) {
    return new RunView(
        job.id(),
        job.kind().repo(),
        preset,
        end == null ? State.RUNNING : end.state(),
        end == null ? null : end.detail(),
        IntegrationBranch.BRANCH,
        end == null ? null : end.mergedInto(),
        BoardRunState.of(job).done(),
        left,
        List.copyOf(job.sessions().keySet()),
        total.turns(),
        total.usage(),
        total.knownCost(),
        job.terms().budget(),
        job.terms().startedAt());
  }

  @Override
  public void close() {
    try {
      lock.close();
    } catch (IOException e) {
      // The lock is released with its channel anyway.
    }
  }
}
