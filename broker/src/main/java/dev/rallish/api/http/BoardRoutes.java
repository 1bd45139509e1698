package dev.rallish.api.http;

import static dev.rallish.api.http.Handlers.handler;
import static dev.rallish.api.http.Handlers.local;

import dev.rallish.contract.ClaimRequest;
import dev.rallish.contract.CommentRequest;
import dev.rallish.contract.ImportRequest;
import dev.rallish.contract.InboxRequest;
import dev.rallish.contract.PlanRequest;
import dev.rallish.contract.RunRequest;
import dev.rallish.contract.RunView;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.TaskEdit;
import dev.rallish.contract.TaskFilter;
import dev.rallish.contract.TaskState;
import dev.rallish.engine.service.Limits;
import dev.rallish.jobs.boardrun.Drain;
import dev.rallish.jobs.boardrun.Runs;
import dev.rallish.platform.text.TextFile;
import dev.rallish.repo.board.Drafts;
import dev.rallish.repo.board.Tasks;
import dev.rallish.repo.board.imports.Imports;
import io.helidon.webserver.http.HttpRouting;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The routes under /board. Each names its repository with {@code ?repo=}. */
final class BoardRoutes {
  private final Services services;
  private final Tasks tasks;
  private final Runs runs;
  private final OpenStreams open;

  BoardRoutes(Services services, OpenStreams open) {
    this.services = services;
    this.tasks = services.tasks();
    this.runs = services.runs();
    this.open = open;
  }

  void register(HttpRouting.Builder routing) {
    routing
        .get("/board/tasks", handler(x -> x.json(tasks.list(repo(x), filter(x)))))
        .post("/board/tasks", handler(this::add))
        .get("/board/tasks/{id}", handler(x -> x.json(tasks.show(repo(x), x.id()))))
        .post(
            "/board/tasks/{id}",
            handler(x -> x.json(tasks.edit(repo(x), x.id(), x.body(TaskEdit.class), x.caller()))))
        .post(
            "/board/tasks/{id}/comments",
            handler(x -> x.json(201, tasks.comment(repo(x), x.id(), x.body(CommentRequest.class)))))
        .post("/board/next", handler(x -> x.json(tasks.next(repo(x), x.body(ClaimRequest.class)))))
        .post(
            "/board/inbox", handler(x -> x.json(tasks.inbox(repo(x), x.body(InboxRequest.class)))))
        .post("/board/compact", handler(x -> x.json(tasks.compact(repo(x)))))
        .post(
            "/board/import",
            local(x -> x.json(Imports.into(tasks.open(repo(x)), x.body(ImportRequest.class)))))
        .post(
            "/board/planner",
            local(
                x ->
                    x.json(
                        201,
                        services
                            .planner()
                            .start(
                                repo(x),
                                x.body(StartRequest.class),
                                x.query("mend").orElse(null)))))
        .post(
            "/board/plan",
            local(x -> x.json(services.planner().adopt(repo(x), x.body(PlanRequest.class)))))
        .post("/board/runs", local(x -> x.json(201, runs.start(repo(x), x.body(RunRequest.class)))))
        .get("/board/runs/{id}", handler(x -> x.json(runs.show(repo(x), run(x)))))
        .get("/board/runs/{id}/events", handler(this::events))
        .post("/board/runs/{id}/stop", handler(x -> x.json(runs.stop(repo(x), run(x)))));
  }

  private Path repo(Exchange exchange) {
    return services.sessions().repo(exchange.repo(), exchange.caller());
  }

  private static @Nullable String run(Exchange exchange) {
    return exchange.id().equals("latest") ? null : exchange.id();
  }

  private static TaskFilter filter(Exchange exchange) {
    return new TaskFilter(
        exchange.flag("all", false),
        exchange.query("state").stream()
            .flatMap(words -> Arrays.stream(words.split(",", -1)))
            .map(word -> Exchange.constant("state", word, TaskState.values()))
            .toList(),
        exchange.query("epic").orElse(null),
        exchange.query("label").orElse(null),
        exchange.query("assignee").orElse(null),
        exchange.flag("with_epics", false));
  }

  private void add(Exchange exchange) throws IOException {
    String json =
        TextFile.read(
            new ByteArrayInputStream(exchange.bytes()), "the body", Limits.MAX_REQUEST_BYTES);
    exchange.json(
        201,
        tasks.add(
            repo(exchange),
            Drafts.read(json, "the body"),
            exchange.flag("dry_run", false),
            exchange.flag("by_agent", false),
            exchange.caller()));
  }

  /** A {@code news} event for each line of progress, and at last an {@code end} with the run. */
  private void events(Exchange exchange) throws IOException, InterruptedException {
    Path repo = repo(exchange);
    RunView view = runs.show(repo, run(exchange));
    Optional<Drain> drain = runs.find(repo, view.id());
    long seen = exchange.lastEventId();
    try (var _ = open.enter();
        var stream = EventStream.opened(exchange)) {
      if (drain.isPresent()) {
        stream.relay(drain.get().bulletin(), seen);
      }
      stream.send("end", drain.map(Drain::view).orElse(view));
    }
  }
}
