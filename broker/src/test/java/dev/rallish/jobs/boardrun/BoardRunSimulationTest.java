package dev.rallish.jobs.boardrun;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Reason;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.State;
import dev.rallish.contract.TaskState;
import dev.rallish.jobs.boardrun.BoardRunJob.BranchMoved;
import dev.rallish.jobs.boardrun.BoardRunJob.ClaimTask;
import dev.rallish.jobs.boardrun.BoardRunJob.Claimed;
import dev.rallish.jobs.boardrun.BoardRunJob.Conclude;
import dev.rallish.jobs.boardrun.BoardRunJob.CountLeft;
import dev.rallish.jobs.boardrun.BoardRunJob.Left;
import dev.rallish.jobs.boardrun.BoardRunJob.MoveUsersBranch;
import dev.rallish.jobs.boardrun.BoardRunJob.NothingToClaim;
import dev.rallish.jobs.boardrun.TaskSteps.AlreadyMerged;
import dev.rallish.jobs.boardrun.TaskSteps.CheckoutUpdated;
import dev.rallish.jobs.boardrun.TaskSteps.Commit;
import dev.rallish.jobs.boardrun.TaskSteps.Committed;
import dev.rallish.jobs.boardrun.TaskSteps.ContinueSession;
import dev.rallish.jobs.boardrun.TaskSteps.Finish;
import dev.rallish.jobs.boardrun.TaskSteps.Inspect;
import dev.rallish.jobs.boardrun.TaskSteps.Inspected;
import dev.rallish.jobs.boardrun.TaskSteps.Merge;
import dev.rallish.jobs.boardrun.TaskSteps.MergeFailed;
import dev.rallish.jobs.boardrun.TaskSteps.Merged;
import dev.rallish.jobs.boardrun.TaskSteps.Release;
import dev.rallish.jobs.boardrun.TaskSteps.Released;
import dev.rallish.jobs.boardrun.TaskSteps.SendBack;
import dev.rallish.jobs.boardrun.TaskSteps.SentBack;
import dev.rallish.jobs.boardrun.TaskSteps.StartSession;
import dev.rallish.jobs.boardrun.TaskSteps.UpdateCheckout;
import dev.rallish.jobs.boardrun.TaskSteps.Verdict;
import dev.rallish.jobs.core.Job;
import dev.rallish.jobs.core.JobKind;
import dev.rallish.jobs.core.LastSession;
import dev.rallish.jobs.core.Step;
import dev.rallish.jobs.core.StepResult;
import dev.rallish.jobs.core.StepResult.Done;
import dev.rallish.jobs.core.StepResult.SessionEnded;
import dev.rallish.jobs.runner.JobSimulation;
import dev.rallish.repo.board.rules.Change;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BoardRunSimulationTest {
  @Test
  void noCrashOrStopLosesATaskOrMergesOneTwice() {
    assertThat(JobSimulation.run(ModelBoard::new))
        .contains(State.COMPLETED, State.NEEDS_HUMAN, State.INTERRUPTED, State.FAILED);
  }

  private static final class ModelBoard implements JobSimulation.World {
    private final Random random;
    private final BoardRunJob kind;
    private final int faultsInTen;
    private final Map<String, TaskState> states = new TreeMap<>();
    private final Map<String, State> sessions = new HashMap<>();
    private final Map<String, Integer> rejections = new HashMap<>();
    private final Set<String> merged = new HashSet<>();
    private boolean crashed;

    ModelBoard(Random random) {
      this.random = random;
      this.faultsInTen = List.of(0, 0, 1, 8).get(random.nextInt(4));
      var options =
          new RunOptions(
              "/srv/app",
              "rallish",
              "p",
              random.nextInt(1, 4),
              null,
              random.nextBoolean(),
              null,
              StartRequest.Local.NONE,
              null);
      this.kind = new BoardRunJob(options, List.of());
      IntStream.range(0, random.nextInt(5)).forEach(i -> states.put("t" + i, TaskState.READY));
    }

    @Override
    public JobKind kind() {
      return kind;
    }

    @Override
    public List<Class<?>> holders() {
      return List.of(BoardRunJob.class, TaskSteps.class);
    }

    private List<String> in(TaskState state) {
      return states.keySet().stream().filter(task -> states.get(task) == state).toList();
    }

    @Override
    public void starting(Job job, String lane, Step step) {
      String task = BoardRunState.taskOf(lane);
      if (job.stopping()) {
        assertThat(step)
            .isInstanceOfAny(Release.class, Finish.class, CountLeft.class, Conclude.class);
      }
      switch (step) {
        case StartSession _, ContinueSession _ -> assertThat(merged).doesNotContain(task);
        case Commit _, Merge _ -> assertThat(sessions.get(task)).isEqualTo(State.COMPLETED);
        case Finish _ -> assertThat(merged).contains(task);
        case CountLeft _, MoveUsersBranch _, Conclude _ ->
            assertThat(in(TaskState.IN_PROGRESS)).isEmpty();
        default -> {}
      }
    }

    @Override
    public StepResult take(Job job, String lane, Step step) {
      return switch (step) {
        case ClaimTask _ -> job.stopping() ? null : claim(BoardRunState.of(job));
        case CountLeft _ -> new Left(states.size() - in(TaskState.DONE).size(), null);
        case MoveUsersBranch _ ->
            random.nextInt(4) == 0 ? JobSimulation.refusal(random) : new BranchMoved("main");
        default -> lane.equals(Job.MAIN) ? new Done() : work(job, BoardRunState.taskOf(lane), step);
      };
    }

    private StepResult claim(BoardRunState run) {
      Optional<String> task =
          in(TaskState.READY).stream()
              .filter(
                  each ->
                      !run.held().contains(each)
                          && !run.faulty().contains(each)
                          && !run.tooManyFaults())
              .findFirst();
      if (task.isEmpty()) {
        return run.held().isEmpty() ? new NothingToClaim() : null;
      }
      states.put(task.get(), TaskState.IN_PROGRESS);
      assertThat(in(TaskState.IN_PROGRESS)).hasSizeLessThanOrEqualTo(kind.options().parallel());
      var move =
          new Change.Moved(
              Instant.EPOCH, task.get(), TaskState.READY, "rallish", null, null, null, 0, 0);
      return new Claimed(run.laneFor(task.get()), move, move);
    }

    private StepResult work(Job job, String task, Step step) {
      return switch (step) {
        case Inspect _ ->
            merged.contains(task)
                ? new AlreadyMerged()
                : new Inspected(
                    null,
                    true,
                    sessions.containsKey(task)
                        ? new LastSession(task, sessions.get(task), true, true, false)
                        : null);
        case UpdateCheckout _ ->
            random.nextInt(10) < faultsInTen
                ? JobSimulation.refusal(random)
                : new CheckoutUpdated(null, List.of(), null);
        case ContinueSession last when !last.resume() ->
            new SessionEnded(
                task, sessions.get(task), Reason.STALLED, "As before.", false, 0, false, false);
        case StartSession _, ContinueSession _ -> {
          SessionEnded ended = job.stopping() ? null : JobSimulation.session(random, task);
          sessions.put(task, ended == null ? State.INTERRUPTED : ended.state());
          yield ended;
        }
        case Commit _ -> new Committed("c", random.nextInt(10) == 0 ? List.of("file") : List.of());
        case Merge _ -> {
          if (random.nextInt(4) == 0) {
            yield new MergeFailed(new CheckFailure("It fails", ""));
          }
          assertThat(merged.add(task)).as("the first merge of " + task).isTrue();
          yield new Merged(List.of("file"), true);
        }
        case SendBack _ ->
            rejections.merge(task, 1, Integer::sum) < 3
                ? new SentBack()
                : release(task, TaskState.NEEDS_HUMAN, Verdict.STUCK);
        case Finish _ -> release(task, TaskState.DONE, Verdict.DONE);
        case Release release -> release(task, release.to(), release.verdict());
        default -> throw new AssertionError(step);
      };
    }

    private StepResult release(String task, TaskState to, Verdict verdict) {
      states.put(task, to);
      return new Released(verdict);
    }

    @Override
    public void crash() {
      crashed = true;
      in(TaskState.IN_PROGRESS).forEach(task -> states.put(task, TaskState.READY));
    }

    @Override
    public void ended(Job job) {
      assertThat(in(TaskState.IN_PROGRESS)).isEmpty();
      assertThat(merged).containsAll(in(TaskState.DONE));
      assertThat(BoardRunState.of(job).done()).containsAll(in(TaskState.DONE)).isSubsetOf(merged);
      if (!crashed) {
        assertThat(in(TaskState.DONE)).containsExactlyInAnyOrderElementsOf(merged);
      }
      if (job.state() == State.COMPLETED) {
        assertThat(in(TaskState.DONE)).hasSameSizeAs(states.keySet());
      }
    }
  }
}
