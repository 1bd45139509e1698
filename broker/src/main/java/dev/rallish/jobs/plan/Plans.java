package dev.rallish.jobs.plan;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Budget;
import dev.rallish.contract.PitchRequest;
import dev.rallish.contract.PlanJobRequest;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.Teamwork;
import dev.rallish.engine.service.Caller;
import dev.rallish.engine.service.Folders;
import dev.rallish.engine.service.TextLimits;
import dev.rallish.jobs.core.JobKind;
import dev.rallish.jobs.runner.JobRunner;
import dev.rallish.jobs.runner.RunningJob;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.text.Resources;
import dev.rallish.repo.project.ProjectSetup;
import dev.rallish.repo.project.Projects;
import dev.rallish.repo.team.storage.TeamUser;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;

/** Checks a request for a plan or a pitch, and starts its job. */
public final class Plans {
  private final Home home;
  private final JobRunner jobs;
  private final Planner planner;

  public Plans(Home home, JobRunner jobs, Planner planner) {
    this.home = home;
    this.jobs = jobs;
    this.planner = planner;
    jobs.register(
        "plan", PlanJob.class, List.of(PlanJob.class), (_, job) -> new PlanWorker(job, planner));
    jobs.register(
        "pitch",
        PitchJob.class,
        List.of(PlanJob.class, PitchJob.class),
        (kind, job) ->
            new PitchWorker(
                kind, new PlanWorker(job, planner), jobs.sessions(), enrolment(job.environment())));
  }

  private ProjectSetup enrolment(Environment environment) {
    return new ProjectSetup(new TeamUser(home, environment.all()), new Projects(home));
  }

  public RunningJob plan(PlanJobRequest request) throws IOException {
    StartRequest asked = request.planner();
    if (asked == null || asked.repo() == null || asked.preset() == null) {
      throw Refusal.invalid(
          "a plan needs a planner with a preset and a repo",
          "Such as {\"planner\": {\"preset\": \"planner\", \"repo\": \"/srv/app\", \"task\": \"Add search\"}}.");
    }
    Path repo = Folders.real(asked.repo());
    var _ = planner.assignment(repo, null);
    var _ = jobs.sessions().dryRun(asked, Caller.LOCAL);
    return start(
        asked.toBuilder().repo(repo.toString()).build(),
        stored -> new PlanJob(stored, request.add()));
  }

  /** Makes and registers the repository first. If the request is refused, nothing is left of it. */
  public RunningJob pitch(PitchRequest request) throws IOException {
    String idea = requireNonNullElse(request.idea(), "").strip();
    if (idea.isEmpty()) {
      throw Refusal.invalid("there is no idea", "Say in a sentence what to build.");
    }
    TextLimits.checkNote(idea);
    if (request.into() != null && !Path.of(request.into()).isAbsolute()) {
      throw Refusal.invalid(
          "into is not an absolute path", "Give the whole path of the new folder.");
    }
    jobs.requireOpen();
    StartRequest.Local local =
        requireNonNullElse(request.local(), StartRequest.Local.NONE)
            .withTest("")
            .with(Teamwork.of(Teamwork.Use.ROUTE));
    ProjectSetup setup = enrolment(jobs.environment(local.environment()));
    Path root = setup.create(idea, request.into() == null ? null : Path.of(request.into()));
    StartRequest writer =
        StartRequest.builder()
            .preset(requireNonNullElse(request.preset(), "planner"))
            .task(Resources.text(Plans.class, "pitch.md").formatted(idea))
            .repo(root.toString())
            .budget(request.budget())
            .local(local)
            .build();
    try {
      var _ = jobs.sessions().dryRun(writer, Caller.LOCAL);
    } catch (Refusal e) {
      setup.discard(root);
      throw e;
    }
    String project = setup.register(root).name();
    return start(writer, stored -> new PitchJob(stored, project));
  }

  /** The request's budget becomes the job's, and its environment stays out of the log. */
  private RunningJob start(StartRequest asked, Function<StartRequest, JobKind> kind)
      throws IOException {
    StartRequest.Local local = requireNonNullElse(asked.local(), StartRequest.Local.NONE);
    return jobs.start(
        kind.apply(asked.toBuilder().budget(null).local(local.withEnvironment(null)).build()),
        requireNonNullElse(asked.budget(), Budget.NONE),
        local.environment());
  }
}
