package dev.rallish.cli.client;

import static java.util.stream.Collectors.joining;

import dev.rallish.contract.ClaimRequest;
import dev.rallish.contract.CommentRequest;
import dev.rallish.contract.Compaction;
import dev.rallish.contract.ImportReport;
import dev.rallish.contract.ImportRequest;
import dev.rallish.contract.InboxItem;
import dev.rallish.contract.InboxRequest;
import dev.rallish.contract.Json;
import dev.rallish.contract.PlanRequest;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.RunNews;
import dev.rallish.contract.RunRequest;
import dev.rallish.contract.RunView;
import dev.rallish.contract.TaskDraft;
import dev.rallish.contract.TaskEdit;
import dev.rallish.contract.TaskFilter;
import dev.rallish.contract.TaskView;
import dev.rallish.platform.text.Clip;
import dev.rallish.repo.board.rules.TaskFields;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The routes of one repository's board. */
public final class BoardClient {

  private final DaemonHttp http;
  private final String repo;

  BoardClient(DaemonHttp http, Path folder) {
    this.http = http;
    this.repo = "?repo=" + DaemonHttp.encoded(folder.toString());
  }

  public List<TaskView> list(TaskFilter filter) throws IOException {
    String states = filter.states().stream().map(Json::word).collect(joining(","));
    return List.of(
        http.get(
            path("tasks")
                + "&all="
                + filter.all()
                + "&with_epics="
                + filter.withEpics()
                + query("state", states.isEmpty() ? null : states)
                + query("epic", filter.epic())
                + query("label", filter.label())
                + query("assignee", filter.assignee()),
            TaskView[].class));
  }

  public List<TaskView> add(List<TaskDraft> drafts, boolean byAgent) throws IOException {
    return List.of(http.post(path("tasks") + "&by_agent=" + byAgent, drafts, TaskView[].class));
  }

  public TaskView show(String id) throws IOException {
    return http.get(path(task(id)), TaskView.class);
  }

  public TaskView edit(String id, TaskEdit edit) throws IOException {
    return http.post(path(task(id)), edit, TaskView.class);
  }

  public TaskView comment(String id, CommentRequest request) throws IOException {
    return http.post(path(task(id) + "/comments"), request, TaskView.class);
  }

  public TaskView next(ClaimRequest request) throws IOException {
    return http.post(path("next"), request, TaskView.class);
  }

  public List<InboxItem> inbox(InboxRequest request) throws IOException {
    return List.of(http.post(path("inbox"), request, InboxItem[].class));
  }

  public Compaction compact() throws IOException {
    return http.post(path("compact"), Map.of(), Compaction.class);
  }

  public ImportReport importFile(ImportRequest request) throws IOException {
    return http.post(path("import"), request, ImportReport.class);
  }

  public List<TaskView> plan(PlanRequest request) throws IOException {
    return List.of(http.post(path("plan"), request, TaskView[].class));
  }

  public RunView run(RunRequest request) throws IOException {
    return http.post(path("runs"), request, RunView.class);
  }

  /** The id may be "latest". */
  public RunView stop(String run) throws IOException {
    return http.post(path("runs/" + run + "/stop"), Map.of(), RunView.class);
  }

  /** Streams the run's progress from the start, and returns the run once it has ended. */
  public RunView follow(String run, Consumer<RunNews> listener) throws IOException {
    return http.follow(path("runs/" + run + "/events"), listener, RunView.class);
  }

  private String path(String route) {
    return "/board/" + route + repo;
  }

  private static String task(String id) {
    if (!TaskFields.validId(id)) {
      throw new Refusal(
          Refusal.Kind.NOT_FOUND,
          "there is no task \"" + Clip.line(id, 70) + "\"",
          "See them all with: rallish task list --all");
    }
    return "tasks/" + id;
  }

  private static String query(String name, @Nullable String value) {
    return value == null ? "" : "&" + name + "=" + DaemonHttp.encoded(value);
  }
}
