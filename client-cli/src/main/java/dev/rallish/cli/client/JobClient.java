package dev.rallish.cli.client;

import dev.rallish.contract.EvalRequest;
import dev.rallish.contract.JobView;
import dev.rallish.contract.PitchRequest;
import dev.rallish.contract.PlanJobRequest;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.ResumeRequest;
import dev.rallish.contract.RunNews;
import dev.rallish.platform.text.Clip;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** The routes of jobs. */
public final class JobClient {
  private final DaemonHttp http;

  JobClient(DaemonHttp http) {
    this.http = http;
  }

  public JobView plan(PlanJobRequest request) throws IOException {
    return http.post("/jobs/plans", request, JobView.class);
  }

  public JobView pitch(PitchRequest request) throws IOException {
    return http.post("/jobs/pitches", request, JobView.class);
  }

  public JobView eval(EvalRequest request) throws IOException {
    return http.post("/jobs/evals", request, JobView.class);
  }

  public List<JobView> list(int latest) throws IOException {
    return List.of(http.get("/jobs?latest=" + latest, JobView[].class));
  }

  public JobView show(String id) throws IOException {
    return http.get(path(id), JobView.class);
  }

  /** Streams the job's progress from the start, and returns the job once it has ended. */
  public JobView follow(String id, Consumer<RunNews> listener) throws IOException {
    return http.follow(path(id) + "/events", listener, JobView.class);
  }

  public JobView stop(String id) throws IOException {
    return http.post(path(id) + "/stop", Map.of(), JobView.class);
  }

  public JobView resume(String id, ResumeRequest request) throws IOException {
    return http.post(path(id) + "/resume", request, JobView.class);
  }

  private static String path(String id) {
    if (!id.matches("[0-9a-z]{1,32}")) {
      throw new Refusal(
          Refusal.Kind.NOT_FOUND,
          "there is no job \"" + Clip.line(id, 40) + "\"",
          "See them with: rallish job list");
    }
    return "/jobs/" + id;
  }
}
