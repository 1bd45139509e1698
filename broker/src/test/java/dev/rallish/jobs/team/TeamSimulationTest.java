package dev.rallish.jobs.team;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Evaluation;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.State;
import dev.rallish.jobs.core.Job;
import dev.rallish.jobs.core.JobKind;
import dev.rallish.jobs.core.Step;
import dev.rallish.jobs.core.StepResult;
import dev.rallish.jobs.core.StepResult.Done;
import dev.rallish.jobs.core.StepResult.SessionEnded;
import dev.rallish.jobs.runner.JobSimulation;
import dev.rallish.jobs.team.CeremoniesJob.HoldCeremony;
import dev.rallish.jobs.team.CeremoniesJob.RunWork;
import dev.rallish.jobs.team.CeremoniesJob.Skipped;
import dev.rallish.jobs.team.CeremoniesJob.StopWork;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TeamSimulationTest {
  private static final StartRequest REQUEST =
      StartRequest.builder().preset("p").repo("/srv/app").build();

  @Test
  void ceremoniesKeepTheirOrderAndNeverLeaveTheWorkWaiting() {
    assertThat(JobSimulation.run(ModelCeremonies::new))
        .contains(State.COMPLETED, State.FAILED, State.INTERRUPTED, State.EXHAUSTED);
  }

  @Test
  void anEvalScoresEachCaseOnceAndLeavesNoWorktree() {
    assertThat(JobSimulation.run(ModelEval::new))
        .contains(State.COMPLETED, State.NEEDS_HUMAN, State.INTERRUPTED);
  }

  private static final class ModelCeremonies implements JobSimulation.World {
    private final Random random;
    private final CeremoniesJob kind;
    private boolean waiting;
    private SessionEnded work;

    ModelCeremonies(Random random) {
      this.random = random;
      List<String> before = List.of("first", "second").subList(0, random.nextInt(3));
      kind =
          new CeremoniesJob(
              "work",
              REQUEST,
              before,
              List.of(
                  new CeremoniesJob.After("always", true, true, true),
                  new CeremoniesJob.After("retro", false, false, true)),
              true);
      waiting = !before.isEmpty();
    }

    @Override
    public JobKind kind() {
      return kind;
    }

    @Override
    public List<Class<?>> holders() {
      return List.of(CeremoniesJob.class);
    }

    @Override
    public void starting(Job job, String lane, Step step) {
      assertThat(!job.stopping() || step instanceof StopWork).isTrue();
      if (step instanceof HoldCeremony ceremony) {
        assertThat(ceremony.beforeWork())
            .isEqualTo(
                job.main().finished().stream().noneMatch(each -> each.step() instanceof RunWork));
        assertThat(job.main().finished())
            .noneMatch(
                each ->
                    each.step() instanceof HoldCeremony held
                        && held.name().equals(ceremony.name()));
        assertThat(!ceremony.name().equals("retro") || !work.completed()).isTrue();
      } else if (step instanceof RunWork && waiting) {
        assertThat(job.main().results(SessionEnded.class))
            .hasSameSizeAs(kind.before())
            .noneMatch(SessionEnded::jobBudgetSpent);
      }
    }

    @Override
    public StepResult take(Job job, String lane, Step step) {
      if (step instanceof HoldCeremony ceremony) {
        return ceremony.beforeWork() && !waiting
            ? new Skipped()
            : job.stopping()
                ? null
                : random.nextInt(8) == 0
                    ? JobSimulation.refusal(random)
                    : JobSimulation.session(random, ceremony.name());
      }
      waiting = false;
      if (step instanceof RunWork && work == null && !job.stopping()) {
        work = JobSimulation.session(random, "work");
      }
      return step instanceof StopWork ? new Done() : work;
    }

    @Override
    public void ended(Job job) {
      assertThat(waiting).isFalse();
    }
  }

  private static final class ModelEval implements JobSimulation.World {
    private final Random random;
    private final EvalJob kind;
    private final Set<String> worktrees = new HashSet<>();
    private final Map<Integer, EvalJob.CaseRan> scored = new HashMap<>();
    private boolean crashed;

    ModelEval(Random random) {
      this.random = random;
      kind =
          new EvalJob(
              "Ada",
              IntStream.range(0, random.nextInt(1, 4))
                  .mapToObj(i -> new EvalJob.Case("case" + i, "task", "true"))
                  .toList(),
              REQUEST,
              false);
    }

    @Override
    public JobKind kind() {
      return kind;
    }

    @Override
    public List<Class<?>> holders() {
      return List.of(EvalJob.class);
    }

    @Override
    public void starting(Job job, String lane, Step step) {
      if (step instanceof EvalJob.RunCase run) {
        assertThat(job.stopping()).isFalse();
        assertThat(job.main().results(EvalJob.CaseRan.class))
            .noneMatch(
                ran ->
                    ran.budgetSpent()
                        || (ran.index() == run.index() && ran.state() != State.INTERRUPTED));
      }
    }

    @Override
    public StepResult take(Job job, String lane, Step step) {
      if (step instanceof EvalJob.RemoveWorktree remove) {
        worktrees.remove(remove.session());
        return new Done();
      }
      int index = ((EvalJob.RunCase) step).index();
      worktrees.add("s" + index);
      boolean passed = !job.stopping() && random.nextInt(4) > 0;
      var ran =
          new EvalJob.CaseRan(
              index,
              new Evaluation.Case("case" + index, passed, "s" + index, 1, 1, BigDecimal.ONE),
              job.stopping() ? State.INTERRUPTED : State.COMPLETED,
              !job.stopping() && random.nextInt(8) == 0);
      scored.put(index, ran);
      return ran;
    }

    @Override
    public void crash() {
      crashed = true;
    }

    @Override
    public void ended(Job job) {
      // The case that a crash cut off keeps its worktree until the job is resumed.
      assertThat(worktrees).hasSizeLessThanOrEqualTo(crashed && job.resumable() ? 1 : 0);
      Evaluation result = job.ending().outcome().result().evaluation();
      assertThat(result.total()).isEqualTo(kind.cases().size());
      if (!job.resumable()) {
        assertThat(result.passed())
            .isEqualTo(scored.values().stream().filter(ran -> ran.score().passed()).count());
      }
    }
  }
}
