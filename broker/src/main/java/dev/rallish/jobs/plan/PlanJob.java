package dev.rallish.jobs.plan;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.JobResult;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.State;
import dev.rallish.contract.TaskView;
import dev.rallish.jobs.core.Job;
import dev.rallish.jobs.core.JobKind;
import dev.rallish.jobs.core.JobOutcome;
import dev.rallish.jobs.core.Lane;
import dev.rallish.jobs.core.Next;
import dev.rallish.jobs.core.Step;
import dev.rallish.jobs.core.StepResult;
import dev.rallish.jobs.core.StepResult.Refused;
import dev.rallish.jobs.core.StepResult.SessionEnded;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Has a planner turn an idea into an epic. An invalid plan goes back to the planner, with the
 * reason.
 *
 * @param planner its task is the idea
 * @param add whether to put the plan on the board
 */
record PlanJob(StartRequest planner, boolean add) implements JobKind {
  private static final int TRIES = 3;

  /**
   * {@code invalidPlan} is the session whose plan the planner is shown, with the reason why it was
   * refused.
   */
  record RunPlanner(StartRequest planner, @Nullable String invalidPlan) implements Step {}

  record CheckPlan(String session) implements Step {}

  record AddTasks(String session) implements Step {}

  /** The epic, and then its tasks. */
  record Planned(List<TaskView> tasks) implements StepResult {}

  @Override
  public Next next(Job job) {
    return next(job, job.main());
  }

  /** {@code lane} has the steps of the planning alone, since a pitch takes others before them. */
  Next next(Job job, Lane lane) {
    Lane.Finished last = lane.last();
    if (last == null) {
      return runPlanner(job, null);
    }
    return switch (last.result()) {
      case SessionEnded ended ->
          ended.completed()
              ? Next.step(new CheckPlan(ended.session()))
              : Next.end(JobOutcome.of(ended));
      case Refused refused ->
          last.step() instanceof CheckPlan
              ? retry(job, lane, refused)
              : Next.end(JobOutcome.of(refused));
      case Planned plan -> {
        String session = lane.get(SessionEnded.class).session();
        yield add && last.step() instanceof CheckPlan
            ? Next.step(new AddTasks(session))
            : Next.end(finished(plan.tasks(), session));
      }
      default -> throw new IllegalStateException("A plan has no step after " + last.result());
    };
  }

  private Next runPlanner(Job job, @Nullable String invalidPlan) {
    return job.stopping()
        ? Next.end(JobOutcome.stopped(job))
        : Next.step(new RunPlanner(planner, invalidPlan));
  }

  private Next retry(Job job, Lane lane, Refused invalid) {
    List<SessionEnded> tries = lane.results(SessionEnded.class);
    String session = tries.getLast().session();
    if (tries.size() < TRIES && !tries.getLast().jobBudgetSpent()) {
      return runPlanner(job, session);
    }
    Refusal refusal =
        Refusal.failed(
            "the plan is invalid: " + invalid.problem().detail(),
            "Nothing was added. Read the planner's answer with: rallish session log " + session);
    return Next.end(JobOutcome.of(new Refused(refusal.problem())).about(session));
  }

  private JobOutcome finished(List<TaskView> tasks, String session) {
    String count = Words.count(tasks.size() - 1, "task");
    String where = " --repo " + Words.quoted(repo());
    JobOutcome outcome =
        add
            ? JobOutcome.of(
                State.COMPLETED,
                "It added an epic with " + count + ".",
                "Work through it with: rallish task run --epic "
                    + tasks.getFirst().id()
                    + " --parallel 3"
                    + where)
            : JobOutcome.of(
                State.COMPLETED,
                "It planned " + count + ".",
                "If they are not on the board yet, add them with: rallish task plan --from "
                    + session
                    + " --yes"
                    + where);
    return outcome.about(session).with(new JobResult(tasks, add, null, null));
  }

  @Override
  public String title() {
    return "a plan for " + Json.write(Clip.line(requireNonNullElse(planner.task(), ""), 60));
  }

  @Override
  public String repo() {
    return requireNonNull(planner.repo());
  }
}
