package dev.rallish.api.http;

import static dev.rallish.api.http.QueryParameter.number;
import static dev.rallish.api.http.Route.get;
import static dev.rallish.api.http.Route.post;
import static dev.rallish.api.http.RouteAccess.CALLER;
import static dev.rallish.api.http.RouteAccess.OWNER;
import static dev.rallish.api.http.RouteAccess.SOCKET;

import dev.rallish.contract.AnswerRequest;
import dev.rallish.contract.ChangedFile;
import dev.rallish.contract.ForkRequest;
import dev.rallish.contract.PruneRequest;
import dev.rallish.contract.ResumeRequest;
import dev.rallish.contract.RewindRequest;
import dev.rallish.contract.RewindResult;
import dev.rallish.contract.SayRequest;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.TakeRequest;
import dev.rallish.contract.TurnRequest;
import dev.rallish.engine.service.SessionHistory;
import dev.rallish.engine.service.Sessions;
import dev.rallish.engine.session.StopCause;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.jobs.runner.JobHistory;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The routes under /sessions. */
final class SessionRoutes {
  private static final String TEXT = "text/plain; charset=utf-8";
  private static final String DIFF = "text/x-diff";
  private static final int OUTPUT_BYTES = 16 << 10;
  private static final QueryParameter<Optional<Integer>> LATEST = number("latest");
  private static final QueryParameter<Optional<Integer>> TURN = number("turn");

  private final Sessions sessions;
  private final SessionHistory history;
  private final JobHistory jobs;
  private final SessionStreamRoutes streams;

  SessionRoutes(Services services, OpenStreams open) {
    this.sessions = services.sessions();
    this.jobs = new JobHistory(services.jobs());
    this.history = services.history();
    this.streams = new SessionStreamRoutes(sessions, open);
  }

  List<Route> routes() {
    return Stream.of(
            collectionRoutes(),
            readRoutes(),
            streams.routes(),
            controlRoutes(),
            stopAndResumeRoutes())
        .flatMap(List::stream)
        .toList();
  }

  private List<Route> collectionRoutes() {
    return List.of(
        post("/sessions", CALLER, "Start a session")
            .status(201)
            .body(StartRequest.class)
            .json(SessionView.class, (x, body) -> sessions.start(body, x.caller())),
        get("/sessions", CALLER, "The sessions, newest first")
            .query(LATEST)
            .jsonList(SessionView.class, x -> sessions.overview(x.get(LATEST).orElse(null))),
        post("/sessions/prune", SOCKET, "Delete old sessions")
            .body(PruneRequest.class)
            .jsonList(SessionView.class, (_, body) -> prune(body)));
  }

  private List<SessionView> prune(PruneRequest request) throws IOException {
    List<SessionView> pruned = history.prune(request);
    if (!request.dryRun()) {
      jobs.prune(Duration.ofDays(request.olderThanDays()));
    }
    return pruned;
  }

  private List<Route> readRoutes() {
    return List.of(
        get("/sessions/{id}", CALLER, "One session")
            .json(SessionView.class, x -> sessions.show(x.id())),
        get("/sessions/{id}/scratch", CALLER, "A session's scratchpad")
            .text(TEXT, x -> sessions.find(x.id()).session().recentTurns().scratch().text()),
        get("/sessions/{id}/output", CALLER, "The end of the agent's output in the current turn")
            .text(TEXT, this::output),
        get("/sessions/{id}/diff", CALLER, "The diff of a session, or of one turn")
            .query(TURN)
            .raw(DIFF, this::diff),
        get("/sessions/{id}/changes", CALLER, "The files that a session, or one turn, has changed")
            .query(TURN)
            .jsonList(ChangedFile.class, x -> history.changes(x.id(), x.get(TURN).orElse(null))));
  }

  private List<Route> controlRoutes() {
    return List.of(
        post("/sessions/{id}/turn", CALLER, "Submit a live seat's report")
            .body(TurnRequest.class)
            .json(SessionView.class, (x, body) -> sessions.turn(x.id(), body)),
        post("/sessions/{id}/take", CALLER, "Take the baton from a live seat")
            .body(TakeRequest.class)
            .json(SessionView.class, (x, body) -> sessions.take(x.id(), body)),
        post("/sessions/{id}/say", CALLER, "Add a remark for the next turn")
            .body(SayRequest.class)
            .json(SessionView.class, (x, body) -> sessions.say(x.id(), body)),
        post("/sessions/{id}/approve", OWNER, "Approve the waiting tool call")
            .body(AnswerRequest.class)
            .json(SessionView.class, (x, body) -> sessions.answer(x.id(), true, body)),
        post("/sessions/{id}/deny", CALLER, "Deny the waiting tool call")
            .body(AnswerRequest.class)
            .json(SessionView.class, (x, body) -> sessions.answer(x.id(), false, body)),
        post(
                "/sessions/{id}/rewind",
                OWNER,
                "Restore a session's files to a turn, or undo the rewind")
            .body(RewindRequest.class)
            .json(RewindResult.class, (x, body) -> history.rewind(x.id(), body)),
        post("/sessions/{id}/fork", OWNER, "Start a new session from a turn of this session")
            .status(201)
            .body(ForkRequest.class)
            .json(SessionView.class, (x, body) -> sessions.fork(x.id(), body, x.caller())));
  }

  private List<Route> stopAndResumeRoutes() {
    return List.of(
        post("/sessions/{id}/interrupt", CALLER, "Stop a session so that it can be resumed")
            .json(SessionView.class, x -> sessions.stop(x.id(), StopCause.INTERRUPT)),
        post("/sessions/{id}/cancel", CALLER, "Stop a session permanently")
            .json(SessionView.class, x -> sessions.stop(x.id(), StopCause.CANCEL)),
        post("/sessions/{id}/end", CALLER, "End a rally")
            .json(SessionView.class, x -> sessions.stop(x.id(), StopCause.END)),
        post("/sessions/{id}/resume", CALLER, "Resume a session")
            .body(ResumeRequest.class)
            .json(SessionView.class, (x, body) -> sessions.resume(x.id(), body, x.caller())));
  }

  private String output(RouteExchange exchange) throws IOException {
    SessionLog log = sessions.find(exchange.id());
    return log.folder().endOfOutput(log.session().baton().turn(), OUTPUT_BYTES);
  }

  private void diff(RouteExchange exchange) throws IOException {
    SessionHistory.Patch patch = history.diff(exchange.id(), exchange.get(TURN).orElse(null));
    OutputStream out = exchange.stream(DIFF);
    patch.writeTo(out);
    // Not closed after a failure, so that the client cannot mistake a partial diff for a complete
    // one.
    out.close();
  }
}
