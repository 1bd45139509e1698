package dev.rallish.api.http;

import static dev.rallish.api.http.Handlers.handler;
import static dev.rallish.api.http.Handlers.local;
import static dev.rallish.api.http.Handlers.owner;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.AnswerRequest;
import dev.rallish.contract.CostReport;
import dev.rallish.contract.ForkRequest;
import dev.rallish.contract.PruneRequest;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.ResumeRequest;
import dev.rallish.contract.RewindRequest;
import dev.rallish.contract.SayRequest;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.TakeRequest;
import dev.rallish.contract.TrustRequest;
import dev.rallish.contract.TurnRequest;
import dev.rallish.engine.ledger.CostReports;
import dev.rallish.engine.ledger.Ledger;
import dev.rallish.engine.preset.Presets;
import dev.rallish.engine.service.Caller;
import dev.rallish.engine.service.Folders;
import dev.rallish.engine.service.History;
import dev.rallish.engine.service.Sessions;
import dev.rallish.engine.session.Halt;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.jobs.watch.Extensions;
import dev.rallish.platform.git.MainWorktree;
import dev.rallish.platform.text.Clip;
import dev.rallish.repo.board.Tasks;
import dev.rallish.repo.team.sessions.Team;
import dev.rallish.repo.team.storage.TeamPlaces;
import io.helidon.webserver.http.HttpRouting;
import io.helidon.webserver.http.ServerRequest;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.function.Function;

/** The table of routes. Both listeners get the same one, behind their own idea of the caller. */
public final class Routes {

  private static final String TEXT = "text/plain; charset=utf-8";
  private static final int OUTPUT_BYTES = 16 << 10;

  private final Sessions sessions;
  private final History history;
  private final Presets presets;
  private final Control control;
  private final Streams streams;
  private final Ledger ledger;
  private final A2aRoutes a2a;
  private final Tasks tasks;
  private final TeamPlaces teams;
  private final BoardRoutes board;
  private final DashboardRoutes dashboard;
  private final ProjectRoutes projects;

  public Routes(Services services, Control control) {
    var open = new OpenStreams(services.config());
    this.ledger = services.ledger();
    this.a2a = new A2aRoutes(services.a2a(), control, open);
    this.sessions = services.sessions();
    this.history = services.history();
    this.presets = services.presets();
    this.tasks = services.tasks();
    this.teams = services.teams();
    this.control = control;
    this.streams = new Streams(sessions, open);
    this.board = new BoardRoutes(services, open);
    this.dashboard = new DashboardRoutes(services, control, open);
    this.projects = new ProjectRoutes(services, open);
  }

  public void onSocket(HttpRouting.Builder routing) {
    register(routing, _ -> Caller.LOCAL, false);
  }

  public void onTcp(HttpRouting.Builder routing, Gate gate) {
    register(routing, gate::admit, true);
  }

  private void register(
      HttpRouting.Builder routing, Function<ServerRequest, Caller> admit, boolean browsers) {
    routing
        .any(
            handler(
                x -> {
                  if (browsers) {
                    Pages.guard(x.response());
                  }
                  x.request().context().register(admit.apply(x.request()));
                  x.response().next();
                }))
        .get("/health", handler(x -> x.json(control.health())))
        .get(A2aRoutes.CARD_PATHS.getFirst(), handler(a2a::card))
        .get(A2aRoutes.CARD_PATHS.getLast(), handler(a2a::card))
        .any(A2aRoutes.PATH, handler(a2a::serve))
        .any(A2aRoutes.PATH + "/*", handler(a2a::serve))
        .post("/daemon/stop", local(this::stopDaemon))
        .post("/daemon/command", local(x -> x.response().send(control.runCommand(x.bytes()))))
        .post("/trust", local(this::trust))
        .post(
            "/sessions",
            handler(x -> x.json(201, sessions.start(x.body(StartRequest.class), x.caller()))))
        .get("/sessions", handler(x -> x.json(sessions.overview(x.number("latest")))))
        .post("/sessions/prune", local(x -> x.json(history.prune(x.body(PruneRequest.class)))))
        .get("/sessions/{id}", handler(x -> x.json(sessions.show(x.id()))))
        .get("/sessions/{id}/events", handler(streams::events))
        .get("/sessions/{id}/next", handler(streams::next))
        .post(
            "/sessions/{id}/turn",
            handler(x -> x.json(sessions.turn(x.id(), x.body(TurnRequest.class)))))
        .post(
            "/sessions/{id}/take",
            handler(x -> x.json(sessions.take(x.id(), x.body(TakeRequest.class)))))
        .post(
            "/sessions/{id}/say",
            handler(x -> x.json(sessions.say(x.id(), x.body(SayRequest.class)))))
        .post(
            "/sessions/{id}/approve",
            owner(x -> x.json(sessions.answer(x.id(), true, x.body(AnswerRequest.class)))))
        .post(
            "/sessions/{id}/deny",
            handler(x -> x.json(sessions.answer(x.id(), false, x.body(AnswerRequest.class)))))
        .get("/cost", handler(this::cost))
        .post("/sessions/{id}/cancel", handler(x -> x.json(sessions.stop(x.id(), Halt.CANCEL))))
        .post("/sessions/{id}/end", handler(x -> x.json(sessions.stop(x.id(), Halt.END))))
        .post(
            "/sessions/{id}/interrupt", handler(x -> x.json(sessions.stop(x.id(), Halt.INTERRUPT))))
        .post(
            "/sessions/{id}/resume",
            handler(x -> x.json(sessions.resume(x.id(), x.body(ResumeRequest.class), x.caller()))))
        .get(
            "/sessions/{id}/changes",
            handler(x -> x.json(history.changes(x.id(), x.number("turn")))))
        .get(
            "/sessions/{id}/scratch",
            handler(x -> x.text(TEXT, sessions.find(x.id()).session().talk().scratch().text())))
        .get("/sessions/{id}/output", handler(this::output))
        .get("/sessions/{id}/diff", handler(this::diff))
        .post(
            "/sessions/{id}/rewind",
            owner(x -> x.json(history.rewind(x.id(), x.body(RewindRequest.class)))))
        .post(
            "/sessions/{id}/fork",
            handler(
                x -> x.json(201, sessions.fork(x.id(), x.body(ForkRequest.class), x.caller()))));
    board.register(routing);
    dashboard.register(routing);
    projects.register(routing);
    routing.any(
        handler(
            x -> {
              throw new Refusal(
                  Refusal.Kind.NOT_FOUND,
                  "there is no route "
                      + x.request().prologue().method()
                      + " "
                      + Clip.line(x.request().path().path(), 200),
                  "See docs/http-api.md for the routes.");
            }));
  }

  private void stopDaemon(Exchange exchange) {
    control.stop(exchange.flag("if_idle", false));
    exchange.json(202, control.health());
  }

  private void output(Exchange exchange) throws IOException {
    SessionLog log = sessions.find(exchange.id());
    exchange.text(TEXT, log.folder().endOfOutput(log.session().baton().turn(), OUTPUT_BYTES));
  }

  private void cost(Exchange exchange) {
    exchange.json(
        CostReports.of(
            ledger,
            Exchange.constant("by", exchange.query("by").orElse("day"), CostReport.By.values()),
            exchange.flag("today", false) ? Integer.valueOf(1) : exchange.number("days"),
            exchange.query("project").orElse(null),
            exchange.flag("entries", false)));
  }

  private void trust(Exchange exchange) throws IOException {
    TrustRequest request = exchange.body(TrustRequest.class);
    Path repo = Folders.real(requireNonNullElse(request.repo(), ""));
    var files = new ArrayList<>(presets.trust(repo, request.dryRun()));
    tasks.trust(repo, request.dryRun()).ifPresent(files::add);
    teams.find(repo).ifPresent(place -> files.addAll(Team.at(place).trust(request.dryRun())));
    Extensions.trust(
            teams, MainWorktree.of(repo).map(MainWorktree::top).orElse(repo), request.dryRun())
        .ifPresent(files::add);
    exchange.json(files);
  }

  private void diff(Exchange exchange) throws IOException {
    History.Patch patch = history.diff(exchange.id(), exchange.number("turn"));
    OutputStream out = exchange.stream("text/x-diff");
    patch.writeTo(out);
    // Not closed on a failure: the client must not take half a diff for the whole.
    out.close();
  }
}
