package dev.rallish.jobs.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Json;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.State;
import dev.rallish.contract.TaskView;
import dev.rallish.jobs.core.Job;
import dev.rallish.jobs.core.JobKind;
import dev.rallish.jobs.core.Step;
import dev.rallish.jobs.core.StepResult;
import dev.rallish.jobs.core.StepResult.Done;
import dev.rallish.jobs.core.StepResult.SessionEnded;
import dev.rallish.jobs.runner.JobSimulation;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlanSimulationTest {
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void onlyACheckedPlanIsAddedAndThePlannerHasThreeTries(boolean pitch) {
    assertThat(JobSimulation.run(random -> new ModelPlanner(random, pitch)))
        .contains(State.COMPLETED, State.FAILED, State.INTERRUPTED);
  }

  private static final class ModelPlanner implements JobSimulation.World {
    private static final TaskView EPIC = Json.read("{\"id\":\"e\"}", TaskView.class);

    private final Random random;
    private final JobKind kind;
    private final boolean add;
    private final Set<String> valid = new HashSet<>();
    private boolean added;

    ModelPlanner(Random random, boolean pitch) {
      this.random = random;
      this.add = pitch || random.nextBoolean();
      StartRequest request =
          StartRequest.builder().preset("p").task("An idea").repo("/srv/app").build();
      this.kind = pitch ? new PitchJob(request, "app") : new PlanJob(request, add);
    }

    @Override
    public JobKind kind() {
      return kind;
    }

    @Override
    public List<Class<?>> holders() {
      return List.of(PlanJob.class, PitchJob.class);
    }

    @Override
    public void starting(Job job, String lane, Step step) {
      if (step instanceof PlanJob.RunPlanner run) {
        assertThat(job.stopping()).isFalse();
        assertThat(job.main().finished())
            .filteredOn(each -> each.step() instanceof PlanJob.RunPlanner)
            .hasSizeLessThan(3);
        assertThat(job.main().results(SessionEnded.class)).noneMatch(SessionEnded::jobBudgetSpent);
        assertThat(run.planner().task())
            .isEqualTo(kind instanceof PitchJob ? "The brief" : "An idea");
      } else if (step instanceof PlanJob.AddTasks tasks) {
        assertThat(add && valid.contains(tasks.session())).isTrue();
      }
    }

    @Override
    public StepResult take(Job job, String lane, Step step) {
      return switch (step) {
        case PlanJob.RunPlanner _, PitchJob.WriteBrief _ ->
            job.stopping() ? null : JobSimulation.session(random, "s" + job.seq());
        case PitchJob.SaveBrief _ ->
            new PitchJob.BriefSaved(random.nextInt(8) == 0 ? "" : "The brief");
        case PlanJob.CheckPlan check -> {
          if (!valid.contains(check.session()) && random.nextBoolean()) {
            yield JobSimulation.refusal(random);
          }
          valid.add(check.session());
          yield new PlanJob.Planned(List.of(EPIC));
        }
        case PlanJob.AddTasks _ -> {
          added = true;
          yield new PlanJob.Planned(List.of(EPIC));
        }
        default -> new Done();
      };
    }

    @Override
    public void ended(Job job) {
      assertThat(added).isEqualTo(add && job.state() == State.COMPLETED);
      assertThat(job.state() == State.COMPLETED).isEqualTo(!valid.isEmpty());
    }
  }
}
