package dev.rallish.api.http;

import static dev.rallish.api.http.Route.get;
import static dev.rallish.api.http.Route.post;
import static dev.rallish.api.http.RouteAccess.OWNER;
import static dev.rallish.api.http.RouteAccess.SOCKET;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Budget;
import dev.rallish.contract.EvalRequest;
import dev.rallish.contract.JobView;
import dev.rallish.contract.PitchRequest;
import dev.rallish.contract.PlanJobRequest;
import dev.rallish.contract.ResumeRequest;
import dev.rallish.jobs.runner.JobHistory;
import dev.rallish.jobs.runner.JobRunner;
import dev.rallish.jobs.runner.RunningJob;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/**
 * The routes for jobs. Board runs and dispatches are started through their own routes, but are
 * listed here too.
 */
final class JobRoutes {
  private static final QueryParameter<Optional<Integer>> LATEST = QueryParameter.number("latest");
  private static final int DEFAULT_LATEST = 20;

  private final Services services;
  private final JobRunner jobs;
  private final JobHistory history;
  private final OpenStreams openStreams;

  JobRoutes(Services services, OpenStreams openStreams) {
    this.services = services;
    this.jobs = services.jobs();
    this.history = new JobHistory(jobs);
    this.openStreams = openStreams;
  }

  List<Route> routes() {
    return List.of(
        post("/jobs/plans", SOCKET, "Turn an idea into an epic")
            .status(201)
            .body(PlanJobRequest.class)
            .json(JobView.class, (_, body) -> view(services.plans().plan(body))),
        post("/jobs/pitches", SOCKET, "Make a repository with a team, a brief and tasks")
            .status(201)
            .body(PitchRequest.class)
            .json(JobView.class, (_, body) -> view(services.plans().pitch(body))),
        post("/jobs/evals", SOCKET, "Run a member's eval cases")
            .status(201)
            .body(EvalRequest.class)
            .json(JobView.class, (_, body) -> view(services.teamJobs().eval(body))),
        get("/jobs", OWNER, "The running and recent jobs, newest first")
            .query(LATEST)
            .jsonList(JobView.class, x -> history.list(x.get(LATEST).orElse(DEFAULT_LATEST))),
        get("/jobs/{id}", OWNER, "One job").json(JobView.class, x -> history.show(x.id())),
        get("/jobs/{id}/events", OWNER, "Stream a job's progress until it ends")
            .events(this::events),
        post("/jobs/{id}/stop", OWNER, "Stop a job").json(JobView.class, x -> stop(x.id())),
        post("/jobs/{id}/resume", SOCKET, "Resume an interrupted job")
            .body(ResumeRequest.class)
            .json(
                JobView.class,
                (x, body) ->
                    view(
                        jobs.resume(
                            x.id(),
                            requireNonNullElse(body.budget(), Budget.NONE),
                            body.environment()))));
  }

  private JobView view(RunningJob job) {
    return history.view(job.job());
  }

  private JobView stop(String id) {
    jobs.running(id).ifPresent(job -> job.stop("You interrupted it."));
    return history.show(id);
  }

  /**
   * Sends a {@code news} event for each line of progress, then an {@code end} event with the job.
   */
  private void events(RouteExchange exchange) throws IOException, InterruptedException {
    String id = jobs.find(exchange.id()).id();
    Optional<RunningJob> job = jobs.inMemory(id);
    long seen = exchange.lastEventId();
    try (var _ = openStreams.acquire();
        var stream = EventStream.opened(exchange)) {
      if (job.isPresent()) {
        stream.relay(job.get().progress(), seen);
      }
      stream.send("end", job.map(this::view).orElseGet(() -> history.show(id)));
    }
  }
}
