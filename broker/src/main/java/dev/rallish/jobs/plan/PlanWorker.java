package dev.rallish.jobs.plan;

import dev.rallish.contract.PlanRequest;
import dev.rallish.contract.RunNews;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.jobs.core.Step;
import dev.rallish.jobs.core.StepResult;
import dev.rallish.jobs.plan.PlanJob.AddTasks;
import dev.rallish.jobs.plan.PlanJob.CheckPlan;
import dev.rallish.jobs.plan.PlanJob.Planned;
import dev.rallish.jobs.plan.PlanJob.RunPlanner;
import dev.rallish.jobs.runner.JobWorker;
import dev.rallish.jobs.runner.RunningJob;
import java.io.IOException;
import java.nio.file.Path;

/** Carries out the steps of {@link PlanJob}. */
record PlanWorker(RunningJob job, Planner planner) implements JobWorker {
  @Override
  public StepResult take(String lane, Step step) throws IOException, InterruptedException {
    Path repo = Path.of(job.job().kind().repo());
    return switch (step) {
      case RunPlanner run -> runPlanner(lane, run, repo);
      case CheckPlan check ->
          new Planned(planner.adoptOnce(repo, new PlanRequest(check.session(), true)));
      case AddTasks add ->
          new Planned(planner.adoptOnce(repo, new PlanRequest(add.session(), false)));
      default -> throw new IllegalStateException("A plan has no step " + step);
    };
  }

  private StepResult runPlanner(String lane, RunPlanner step, Path repo)
      throws IOException, InterruptedException {
    job.job()
        .main()
        .latest(StepResult.Refused.class)
        .ifPresent(
            invalid ->
                job.progress()
                    .post(
                        RunNews.Kind.SENT_BACK,
                        null,
                        "The plan goes back to the planner: " + invalid.problem().detail()));
    SessionLog log =
        job.sessions()
            .startOnce(lane, step.planner(), planner.assignment(repo, step.invalidPlan()));
    return job.sessions().finish(log, "Planning");
  }
}
