package dev.rallish.api.http;

import static dev.rallish.api.http.QueryParameter.OPTIONAL_REPO;
import static dev.rallish.api.http.QueryParameter.REPO;
import static dev.rallish.api.http.QueryParameter.flag;
import static dev.rallish.api.http.QueryParameter.text;
import static dev.rallish.api.http.Route.get;
import static dev.rallish.api.http.Route.post;
import static dev.rallish.api.http.RouteAccess.CALLER;
import static dev.rallish.api.http.RouteAccess.OWNER;
import static dev.rallish.api.http.RouteAccess.SOCKET;

import dev.rallish.contract.CleanRequest;
import dev.rallish.contract.CleanResult;
import dev.rallish.contract.DispatchRequest;
import dev.rallish.contract.DispatchView;
import dev.rallish.contract.ProjectView;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.ScheduleRequest;
import dev.rallish.contract.ScheduleView;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.Standup;
import dev.rallish.contract.WatchRequest;
import dev.rallish.contract.WatchView;
import dev.rallish.jobs.dispatch.Dispatches;
import dev.rallish.jobs.schedule.Schedules;
import dev.rallish.jobs.watch.Watch;
import dev.rallish.jobs.watch.Watches;
import dev.rallish.platform.git.MainWorktree;
import dev.rallish.platform.text.Clip;
import java.io.IOException;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The routes for projects, dispatches, watches and schedules. Routes that start work or call GitHub
 * are available only on the socket.
 */
final class ProjectRoutes {
  private static final QueryParameter<Optional<String>> DAY = text("day");
  private static final QueryParameter<Boolean> WAIT = flag("wait", false);
  private static final QueryParameter<Boolean> OWN = flag("own", false);

  private final Services services;
  private final OpenStreams openStreams;

  ProjectRoutes(Services services, OpenStreams openStreams) {
    this.services = services;
    this.openStreams = openStreams;
  }

  List<Route> routes() {
    return Stream.of(projectRoutes(), dispatchRoutes(), watchRoutes(), scheduleRoutes())
        .flatMap(List::stream)
        .toList();
  }

  private List<Route> projectRoutes() {
    return List.of(
        get("/projects", CALLER, "The registered projects")
            .jsonList(ProjectView.class, _ -> services.projects().list()),
        get(
                "/standup",
                CALLER,
                "A summary of one day. Without a repo, it is available only on the socket")
            .query(OPTIONAL_REPO, DAY)
            .json(Standup.class, this::standup));
  }

  private List<Route> dispatchRoutes() {
    Dispatches dispatches = services.dispatches();
    return List.of(
        get("/dispatches", CALLER, "The dispatches")
            .query(OPTIONAL_REPO)
            .jsonList(
                DispatchView.class,
                x -> optionalRepo(x).map(dispatches::list).orElseGet(dispatches::all)),
        post("/dispatches", SOCKET, "Dispatch an issue or a pull request")
            .query(REPO)
            .status(201)
            .body(DispatchRequest.class)
            .json(DispatchView.class, (x, body) -> dispatches.start(repo(x), body)),
        post("/dispatches/clean", OWNER, "Remove dispatches' worktrees")
            .query(REPO)
            .body(CleanRequest.class)
            .json(CleanResult.class, (x, body) -> dispatches.clean(repo(x), body)),
        get("/dispatches/{id}", CALLER, "One dispatch, by its name")
            .query(REPO, WAIT)
            .json(DispatchView.class, x -> dispatches.show(repo(x), x.id(), x.get(WAIT))));
  }

  private List<Route> watchRoutes() {
    Watches watches = services.watches();
    return List.of(
        get("/watches", CALLER, "The watches").jsonList(WatchView.class, _ -> watches.list()),
        post("/watches", SOCKET, "Watch a repository")
            .query(REPO)
            .status(201)
            .body(WatchRequest.class)
            .json(WatchView.class, (x, body) -> watches.start(repo(x), body)),
        post("/watches/stop", SOCKET, "End a watch")
            .query(REPO)
            .json(WatchView.class, x -> watches.stop(Path.of(x.get(REPO)))),
        get("/watches/events", SOCKET, "Stream a watch's progress until it ends")
            .query(REPO, OWN)
            .events(this::events));
  }

  private List<Route> scheduleRoutes() {
    Schedules schedules = services.schedules();
    return List.of(
        get("/schedules", CALLER, "The schedules")
            .jsonList(ScheduleView.class, _ -> schedules.list()),
        post("/schedules", SOCKET, "Add or replace a schedule")
            .status(201)
            .body(ScheduleRequest.class)
            .json(ScheduleView.class, (_, body) -> schedules.add(body)),
        post("/schedules/{id}/run", SOCKET, "Start a schedule's session now")
            .status(201)
            .json(SessionView.class, x -> schedules.run(x.id())),
        post("/schedules/{id}/remove", SOCKET, "Remove a schedule")
            .json(ScheduleView.class, x -> schedules.remove(x.id())));
  }

  private Optional<Path> optionalRepo(RouteExchange exchange) {
    return exchange
        .get(OPTIONAL_REPO)
        .map(repo -> services.sessions().repo(repo, exchange.caller()));
  }

  private Path repo(RouteExchange exchange) {
    return services.sessions().repo(exchange.get(REPO), exchange.caller());
  }

  private Standup standup(RouteExchange exchange) {
    LocalDate today = services.ledger().today();
    String day = exchange.get(DAY).orElse("today");
    if (exchange.get(OPTIONAL_REPO).isEmpty()) {
      exchange.caller().requireLocal("a standup of all projects");
    }
    try {
      return services
          .standups()
          .of(
              day.equals("today")
                  ? today
                  : day.equals("yesterday") ? today.minusDays(1) : LocalDate.parse(day),
              optionalRepo(exchange)
                  .map(folder -> MainWorktree.of(folder).map(MainWorktree::top).orElse(folder))
                  .orElse(null));
    } catch (DateTimeException e) {
      throw Refusal.invalid(
          "the day is \"" + Clip.line(day, 40) + "\"",
          "Give today, yesterday, or a date such as " + today + ".");
    }
  }

  /** With {@code own}, the watch ends when this stream does. */
  private void events(RouteExchange exchange) throws IOException, InterruptedException {
    Watch watch = services.watches().find(Path.of(exchange.get(REPO)));
    try (var _ = openStreams.acquire();
        var stream = EventStream.opened(exchange)) {
      stream.relay(watch.progress(), exchange.lastEventId());
      stream.send("end", watch.view());
    } finally {
      if (exchange.get(OWN)) {
        var _ = watch.stop();
      }
    }
  }
}
