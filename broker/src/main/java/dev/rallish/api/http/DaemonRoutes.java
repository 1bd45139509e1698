package dev.rallish.api.http;

import static dev.rallish.api.http.QueryParameter.OPTIONAL_REPO;
import static dev.rallish.api.http.QueryParameter.flag;
import static dev.rallish.api.http.QueryParameter.number;
import static dev.rallish.api.http.QueryParameter.text;
import static dev.rallish.api.http.Route.get;
import static dev.rallish.api.http.Route.post;
import static dev.rallish.api.http.RouteAccess.CALLER;
import static dev.rallish.api.http.RouteAccess.SOCKET;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.contract.CostReport;
import dev.rallish.contract.Health;
import dev.rallish.contract.PresetView;
import dev.rallish.contract.TrustRequest;
import dev.rallish.contract.TrustedFile;
import dev.rallish.engine.ledger.CostReports;
import dev.rallish.engine.service.Folders;
import dev.rallish.engine.service.Sessions;
import dev.rallish.jobs.watch.Extensions;
import dev.rallish.platform.git.MainWorktree;
import dev.rallish.repo.team.sessions.Team;
import dev.rallish.repo.team.storage.TeamPlaces;
import dev.rallish.reports.overview.Metrics;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** The routes about the daemon as a whole. */
final class DaemonRoutes {
  private static final String BYTES = "application/octet-stream";
  private static final QueryParameter<Boolean> IF_IDLE = flag("if_idle", false);
  private static final QueryParameter<Optional<String>> BY = text("by");
  private static final QueryParameter<Boolean> TODAY = flag("today", false);
  private static final QueryParameter<Optional<Integer>> DAYS = number("days");
  private static final QueryParameter<Optional<String>> PROJECT = text("project");
  private static final QueryParameter<Boolean> ENTRIES = flag("entries", false);

  private final Services services;
  private final DaemonControl control;
  private final Function<Health, JsonNode> openApi;

  DaemonRoutes(Services services, DaemonControl control, Function<Health, JsonNode> openApi) {
    this.services = services;
    this.control = control;
    this.openApi = openApi;
  }

  List<Route> routes() {
    return List.of(
        get("/health", CALLER, "The daemon's version, pid and port")
            .json(Health.class, _ -> control.health()),
        get("/openapi.json", CALLER, "This description")
            .raw("application/json", x -> x.json(openApi.apply(control.health()))),
        get("/metrics", CALLER, "Sessions, tokens and cost, in Prometheus's text format")
            .text(Metrics.CONTENT_TYPE, _ -> new Metrics(services.overviews()).text()),
        post("/daemon/stop", SOCKET, "Stop the daemon")
            .query(IF_IDLE)
            .status(202)
            .json(Health.class, this::stop),
        post(
                "/daemon/command",
                SOCKET,
                "Run a short command for the launcher. Not for other programs")
            .rawBody(new BodyContent.Media(BYTES))
            .bytes(BYTES, x -> control.runCommand(x.bytes())),
        post("/trust", SOCKET, "Trust a repository's presets, tasks, team and extensions")
            .body(TrustRequest.class)
            .jsonList(TrustedFile.class, (_, request) -> trust(request)),
        get("/presets", CALLER, "The presets that a session can be started with")
            .query(OPTIONAL_REPO)
            .jsonList(PresetView.class, this::presets),
        get("/cost", CALLER, "Tokens and cost, from the ledger")
            .query(BY, TODAY, DAYS, PROJECT, ENTRIES)
            .json(CostReport.class, this::cost));
  }

  private Health stop(RouteExchange exchange) {
    control.stop(exchange.get(IF_IDLE));
    return control.health();
  }

  private List<TrustedFile> trust(TrustRequest request) throws IOException {
    Path repo = Folders.real(requireNonNullElse(request.repo(), ""));
    TeamPlaces teams = services.teams();
    var files = new ArrayList<>(services.presets().trust(repo, request.dryRun()));
    services.tasks().trust(repo, request.dryRun()).ifPresent(files::add);
    teams.find(repo).ifPresent(place -> files.addAll(Team.at(place).trust(request.dryRun())));
    Extensions.trust(
            teams, MainWorktree.of(repo).map(MainWorktree::top).orElse(repo), request.dryRun())
        .ifPresent(files::add);
    return files;
  }

  private List<PresetView> presets(RouteExchange exchange) {
    Sessions sessions = services.sessions();
    return sessions.presets(
        exchange
            .get(OPTIONAL_REPO)
            .map(repo -> sessions.repo(repo, exchange.caller()))
            .orElse(null));
  }

  private CostReport cost(RouteExchange exchange) {
    return CostReports.of(
        services.ledger(),
        RouteExchange.parseEnum("by", exchange.get(BY).orElse("day"), CostReport.By.values()),
        exchange.get(TODAY) ? Integer.valueOf(1) : exchange.get(DAYS).orElse(null),
        exchange.get(PROJECT).orElse(null),
        exchange.get(ENTRIES));
  }
}
