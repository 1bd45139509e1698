package dev.rallish.jobs.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rallish.contract.Budget;
import dev.rallish.contract.JobView;
import dev.rallish.contract.PitchRequest;
import dev.rallish.contract.PlanJobRequest;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.State;
import dev.rallish.contract.TaskFilter;
import dev.rallish.contract.TaskView;
import dev.rallish.jobs.runner.JobHistory;
import dev.rallish.jobs.runner.WithJobs;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class PlansTest extends WithJobs {
  private static final String DONE = "\n```rallish\n{\"status\":\"done\"}\n```";
  private static final String PLAN =
      "```json\n{\"title\":\"Epic\",\"tasks\":[{\"title\":\"One\"},{\"title\":\"Two\"}]}\n```"
          + DONE;

  private JobView plan(boolean add, Budget budget) throws IOException {
    return awaitEnd(
        broker
            .services()
            .plans()
            .plan(new PlanJobRequest(broker.request().budget(budget).build(), add))
            .id());
  }

  private List<String> board(Path repo) {
    return broker
        .services()
        .tasks()
        .list(repo, new TaskFilter(true, List.of(), null, null, null, true))
        .stream()
        .map(TaskView::title)
        .toList();
  }

  @Test
  void anInvalidPlanGoesBackWithTheReasonAndNoCrashAddsItTwice() throws IOException {
    solo(call -> call.answer(call.prompt().contains("gave no plan") ? PLAN : "I wonder." + DONE));

    JobView job = plan(true, null);

    assertThat(job.sessions()).hasSize(2);
    afterACrashAtEachEvent(
        job.id(),
        again -> {
          assertThat(again.result().tasks())
              .extracting(TaskView::title)
              .containsExactly("Epic", "One", "Two");
          assertThat(board(broker.repo)).containsExactlyInAnyOrder("Epic", "One", "Two");
          assertThat(broker.agents.calls("solo")).hasSize(2);
        });
  }

  @Test
  void aPlanThatWasNotAgreedToIsOnlyChecked() throws IOException {
    solo(call -> call.answer(PLAN));

    JobView job = plan(false, null);

    assertThat(job.hint()).contains("task plan --from " + job.session());
    assertThat(board(broker.repo)).isEmpty();
  }

  @Test
  void allTriesShareOneBudget() throws IOException {
    solo(call -> call.use(10, 0.6).answer("No plan." + DONE));

    JobView job = plan(true, dollars("1"));

    assertThat(job.state()).isNotEqualTo(State.COMPLETED);
    assertThat(job.sessions()).hasSize(2);
    assertThat(sessions().find(job.sessions().getLast()).view().budget().maxCostUsd())
        .isEqualByComparingTo("0.4");
  }

  @Test
  void aPitchCommitsItsBriefAndItsBoardOnce() throws IOException {
    solo(
        call ->
            call.answer(
                call.prompt().contains("The plants brief") ? PLAN : "The plants brief" + DONE));

    JobView job =
        awaitEnd(
            broker
                .services()
                .plans()
                .pitch(new PitchRequest("Track plants", null, "p", null, null))
                .id());

    Path repo = Path.of(job.repo());
    assertThat(repo.resolve(".squad/brief.md")).hasContent("The plants brief");
    afterACrashAtEachEvent(
        job.id(),
        again -> {
          assertThat(again.state()).isEqualTo(State.COMPLETED);
          assertThat(broker.git("-C", repo.toString(), "log", "--format=%s").lines())
              .containsExactly("Plan the first tasks", "Write the brief", "Create the team");
          assertThat(board(repo)).hasSize(3);
        });
  }

  @Test
  void aRefusedRequestLeavesNothing() {
    Plans plans = broker.services().plans();
    Path into = broker.root.resolve("new");

    assertRefused(
        Refusal.Kind.INVALID,
        "no idea",
        () -> plans.pitch(new PitchRequest(" ", null, null, null, null)));
    assertRefused(
        Refusal.Kind.INVALID,
        "absolute",
        () -> plans.pitch(new PitchRequest("Idea", "new", null, null, null)));
    assertRefused(
        Refusal.Kind.INVALID, "needs a planner", () -> plans.plan(new PlanJobRequest(null, true)));
    assertThatThrownBy(
            () -> plans.pitch(new PitchRequest("Idea", into.toString(), "nonesuch", null, null)))
        .hasMessageContaining("nonesuch");

    assertThat(into).doesNotExist();
    assertThat(new JobHistory(jobs()).list(10)).isEmpty();
  }
}
