package dev.rallish.cli.client;

import dev.rallish.contract.CleanRequest;
import dev.rallish.contract.CleanResult;
import dev.rallish.contract.DispatchRequest;
import dev.rallish.contract.DispatchView;
import dev.rallish.contract.ProjectView;
import dev.rallish.contract.RunNews;
import dev.rallish.contract.ScheduleRequest;
import dev.rallish.contract.ScheduleView;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.Standup;
import dev.rallish.contract.WatchRequest;
import dev.rallish.contract.WatchView;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The routes of projects, dispatches, watches and schedules. */
public final class ProjectClient {

  private final DaemonHttp http;

  ProjectClient(DaemonHttp http) {
    this.http = http;
  }

  public List<ProjectView> projects() throws IOException {
    return List.of(http.get("/projects", ProjectView[].class));
  }

  public Standup standup(String day, @Nullable Path repo) throws IOException {
    return http.get(
        "/standup"
            + (repo == null ? "?" : repoQuery(repo) + "&")
            + "day="
            + DaemonHttp.encoded(day),
        Standup.class);
  }

  public DispatchView dispatch(Path repo, DispatchRequest request) throws IOException {
    return http.post("/dispatches" + repoQuery(repo), request, DispatchView.class);
  }

  /** Waits until the daemon has finished processing the dispatch's result. */
  public DispatchView awaitOutcome(DispatchView dispatch) throws IOException {
    return http.get(
        "/dispatches/" + dispatch.name() + repoQuery(Path.of(dispatch.repo())) + "&wait=true",
        DispatchView.class);
  }

  /** The dispatches of one repository, or of all repositories if {@code repo} is null. */
  public List<DispatchView> dispatches(@Nullable Path repo) throws IOException {
    return List.of(
        http.get("/dispatches" + (repo == null ? "" : repoQuery(repo)), DispatchView[].class));
  }

  public CleanResult clean(Path repo, CleanRequest request) throws IOException {
    return http.post("/dispatches/clean" + repoQuery(repo), request, CleanResult.class);
  }

  public WatchView watch(Path repo, WatchRequest request) throws IOException {
    return http.post("/watches" + repoQuery(repo), request, WatchView.class);
  }

  public List<WatchView> watches() throws IOException {
    return List.of(http.get("/watches", WatchView[].class));
  }

  public WatchView stopWatch(Path repo) throws IOException {
    return http.post("/watches/stop" + repoQuery(repo), Map.of(), WatchView.class);
  }

  /**
   * Streams the watch's progress until it ends. With {@code own}, the watch ends when this program
   * exits.
   */
  public WatchView followWatch(Path repo, boolean own, Consumer<RunNews> listener)
      throws IOException {
    return http.follow(
        "/watches/events" + repoQuery(repo) + "&own=" + own, listener, WatchView.class);
  }

  public List<ScheduleView> schedules() throws IOException {
    return List.of(http.get("/schedules", ScheduleView[].class));
  }

  public ScheduleView schedule(ScheduleRequest request) throws IOException {
    return http.post("/schedules", request, ScheduleView.class);
  }

  public ScheduleView unschedule(String name) throws IOException {
    return http.post(
        "/schedules/" + DaemonHttp.encoded(name) + "/remove", Map.of(), ScheduleView.class);
  }

  public SessionView runSchedule(String name) throws IOException {
    return http.post(
        "/schedules/" + DaemonHttp.encoded(name) + "/run", Map.of(), SessionView.class);
  }

  private static String repoQuery(Path repo) {
    return "?repo=" + DaemonHttp.encoded(repo.toString());
  }
}
