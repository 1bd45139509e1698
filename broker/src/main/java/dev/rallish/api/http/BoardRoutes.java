package dev.rallish.api.http;

import static dev.rallish.api.http.QueryParameter.REPO;
import static dev.rallish.api.http.QueryParameter.flag;
import static dev.rallish.api.http.QueryParameter.text;
import static dev.rallish.api.http.Route.get;
import static dev.rallish.api.http.Route.post;
import static dev.rallish.api.http.RouteAccess.CALLER;
import static dev.rallish.api.http.RouteAccess.SOCKET;

import dev.rallish.contract.ClaimRequest;
import dev.rallish.contract.CommentRequest;
import dev.rallish.contract.Compaction;
import dev.rallish.contract.ImportReport;
import dev.rallish.contract.ImportRequest;
import dev.rallish.contract.InboxItem;
import dev.rallish.contract.InboxRequest;
import dev.rallish.contract.PlanRequest;
import dev.rallish.contract.RunRequest;
import dev.rallish.contract.RunView;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.TaskDraft;
import dev.rallish.contract.TaskEdit;
import dev.rallish.contract.TaskFilter;
import dev.rallish.contract.TaskState;
import dev.rallish.contract.TaskView;
import dev.rallish.engine.service.TextLimits;
import dev.rallish.jobs.boardrun.BoardRuns;
import dev.rallish.jobs.runner.RunningJob;
import dev.rallish.platform.text.TextFile;
import dev.rallish.repo.board.TaskDrafts;
import dev.rallish.repo.board.Tasks;
import dev.rallish.repo.board.imports.Imports;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The routes under /board. Each names its repository with {@code ?repo=}. */
final class BoardRoutes {
  private static final QueryParameter<Boolean> ALL = flag("all", false);
  private static final QueryParameter<Optional<String>> STATE = text("state");
  private static final QueryParameter<Optional<String>> EPIC = text("epic");
  private static final QueryParameter<Optional<String>> LABEL = text("label");
  private static final QueryParameter<Optional<String>> ASSIGNEE = text("assignee");
  private static final QueryParameter<Boolean> WITH_EPICS = flag("with_epics", false);
  private static final QueryParameter<Boolean> DRY_RUN = flag("dry_run", false);
  private static final QueryParameter<Boolean> BY_AGENT = flag("by_agent", false);
  private static final QueryParameter<Optional<String>> PLAN_TO_FIX = text("mend");

  private final Services services;
  private final Tasks tasks;
  private final BoardRuns runs;
  private final OpenStreams openStreams;

  BoardRoutes(Services services, OpenStreams openStreams) {
    this.services = services;
    this.tasks = services.tasks();
    this.runs = services.runs();
    this.openStreams = openStreams;
  }

  List<Route> routes() {
    return Stream.of(taskRoutes(), planRoutes(), runRoutes()).flatMap(List::stream).toList();
  }

  private List<Route> taskRoutes() {
    return List.of(
        get("/board/tasks", CALLER, "The tasks")
            .query(REPO, ALL, STATE, EPIC, LABEL, ASSIGNEE, WITH_EPICS)
            .jsonList(TaskView.class, x -> tasks.list(repo(x), filter(x))),
        post("/board/tasks", CALLER, "Add a task or an epic. The body may also be a list")
            .query(REPO, DRY_RUN, BY_AGENT)
            .status(201)
            .rawBody(new BodyContent.One(TaskDraft.class))
            .jsonList(TaskView.class, this::add),
        get("/board/tasks/{id}", CALLER, "One task")
            .query(REPO)
            .json(TaskView.class, x -> tasks.show(repo(x), x.id())),
        post("/board/tasks/{id}", CALLER, "Change or move a task")
            .query(REPO)
            .body(TaskEdit.class)
            .json(TaskView.class, (x, body) -> tasks.edit(repo(x), x.id(), body, x.caller())),
        post("/board/tasks/{id}/comments", CALLER, "Add to a task's thread")
            .query(REPO)
            .status(201)
            .body(CommentRequest.class)
            .json(TaskView.class, (x, body) -> tasks.comment(repo(x), x.id(), body)),
        post("/board/next", CALLER, "Claim the most urgent ready task")
            .query(REPO)
            .body(ClaimRequest.class)
            .json(TaskView.class, (x, body) -> tasks.next(repo(x), body)),
        post("/board/inbox", CALLER, "Unread comments")
            .query(REPO)
            .body(InboxRequest.class)
            .jsonList(InboxItem.class, (x, body) -> tasks.inbox(repo(x), body)),
        post("/board/compact", CALLER, "Compact the board's history")
            .query(REPO)
            .json(Compaction.class, x -> tasks.compact(repo(x))),
        post("/board/import", SOCKET, "Import tasks from ergo or beads")
            .query(REPO)
            .body(ImportRequest.class)
            .json(ImportReport.class, (x, body) -> Imports.into(tasks.open(repo(x)), body)));
  }

  private List<Route> planRoutes() {
    return List.of(
        post("/board/planner", SOCKET, "Start a planner")
            .query(REPO, PLAN_TO_FIX)
            .status(201)
            .body(StartRequest.class)
            .json(
                SessionView.class,
                (x, body) ->
                    services.planner().start(repo(x), body, x.get(PLAN_TO_FIX).orElse(null))),
        post("/board/plan", SOCKET, "Put a planner's plan on the board")
            .query(REPO)
            .body(PlanRequest.class)
            .jsonList(TaskView.class, (x, body) -> services.planner().adopt(repo(x), body)));
  }

  private List<Route> runRoutes() {
    return List.of(
        post("/board/runs", SOCKET, "Work through the board")
            .query(REPO)
            .status(201)
            .body(RunRequest.class)
            .json(RunView.class, (x, body) -> runs.start(repo(x), body)),
        get("/board/runs/{id}", CALLER, "One run. The id may be \"latest\"")
            .query(REPO)
            .json(RunView.class, x -> runs.show(repo(x), run(x))),
        get("/board/runs/{id}/events", CALLER, "Stream a run's progress until it ends")
            .query(REPO)
            .events(this::events),
        post("/board/runs/{id}/stop", CALLER, "Stop a run")
            .query(REPO)
            .json(RunView.class, x -> runs.stop(repo(x), run(x))));
  }

  private Path repo(RouteExchange exchange) {
    return services.sessions().repo(exchange.get(REPO), exchange.caller());
  }

  private static @Nullable String run(RouteExchange exchange) {
    return exchange.id().equals("latest") ? null : exchange.id();
  }

  private static TaskFilter filter(RouteExchange exchange) {
    return new TaskFilter(
        exchange.get(ALL),
        exchange.get(STATE).stream()
            .flatMap(words -> Arrays.stream(words.split(",", -1)))
            .map(word -> RouteExchange.parseEnum("state", word, TaskState.values()))
            .toList(),
        exchange.get(EPIC).orElse(null),
        exchange.get(LABEL).orElse(null),
        exchange.get(ASSIGNEE).orElse(null),
        exchange.get(WITH_EPICS));
  }

  private List<TaskView> add(RouteExchange exchange) throws IOException {
    String json =
        TextFile.read(
            new ByteArrayInputStream(exchange.bytes()), "the body", TextLimits.MAX_REQUEST_BYTES);
    return tasks.add(
        repo(exchange),
        TaskDrafts.read(json, "the body"),
        exchange.get(DRY_RUN),
        exchange.get(BY_AGENT),
        exchange.caller());
  }

  /**
   * Sends a {@code news} event for each line of progress, then an {@code end} event with the run.
   */
  private void events(RouteExchange exchange) throws IOException, InterruptedException {
    Path repo = repo(exchange);
    RunView view = runs.show(repo, run(exchange));
    Optional<RunningJob> job = runs.find(repo, view.id());
    long seen = exchange.lastEventId();
    try (var _ = openStreams.acquire();
        var stream = EventStream.opened(exchange)) {
      if (job.isPresent()) {
        stream.relay(job.get().progress(), seen);
      }
      stream.send("end", runs.show(repo, view.id()));
    }
  }
}
