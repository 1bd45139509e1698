package dev.rallish.api.http;

import static dev.rallish.api.http.QueryParameter.flag;
import static dev.rallish.api.http.QueryParameter.text;
import static dev.rallish.api.http.Route.get;
import static dev.rallish.api.http.Route.post;
import static dev.rallish.api.http.RouteAccess.ANYONE;
import static dev.rallish.api.http.RouteAccess.OWNER;
import static dev.rallish.api.http.RouteAccess.SOCKET;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Overview;
import dev.rallish.contract.SignIn;
import dev.rallish.engine.service.Caller;
import dev.rallish.reports.overview.ActivityFeed;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The routes of the dashboard: the page, its sign-in, and the overview. */
final class DashboardRoutes {
  /**
   * Boards and dispatches send no event when they change, so they are polled at this interval while
   * a client is connected.
   */
  private static final Duration POLL_INTERVAL = Duration.ofSeconds(2);

  private static final Duration MIN_PAUSE = Duration.ofMillis(200);

  private static final QueryParameter<Boolean> OWN = flag("own", false);
  private static final QueryParameter<Optional<String>> PROJECT = text("project");

  private final Services services;
  private final DaemonControl control;
  private final OpenStreams openStreams;

  DashboardRoutes(Services services, DaemonControl control, OpenStreams openStreams) {
    this.services = services;
    this.control = control;
    this.openStreams = openStreams;
  }

  List<Route> routes() {
    return List.of(
        get("/", ANYONE, "The dashboard's page. Its files are under /ui/")
            .alsoServing("/ui/*")
            .raw("text/html", DashboardFiles::serve),
        get("/overview", OWNER, "What needs a person, what is running, and what it costs")
            .query(PROJECT)
            .json(Overview.class, this::overview),
        get("/overview/events", OWNER, "Stream the overview: now, and after each change")
            .query(PROJECT)
            .events(this::events),
        post("/sign-in/links", SOCKET, "Create a sign-in link for one browser")
            .query(OWN)
            .status(201)
            .json(SignIn.class, this::newLink),
        post("/sign-in", ANYONE, "Exchange a link's code for a credential")
            .body(SignIn.class)
            .json(SignIn.class, this::signIn),
        post("/sign-out", OWNER, "Sign out this browser. On the socket, sign out every browser")
            .raw("application/json", this::signOut));
  }

  private SignIn newLink(RouteExchange exchange) {
    String code = services.credentials().newCode(exchange.get(OWN));
    return new SignIn("http://127.0.0.1:" + control.health().port() + "/#code=" + code, null, null);
  }

  private SignIn signIn(RouteExchange exchange, SignIn request) throws IOException {
    String code = requireNonNullElse(request.code(), "");
    return new SignIn(
        null,
        null,
        services
            .credentials()
            .exchange(code, () -> TcpAuthenticator.fromAnotherAccount(exchange.request())));
  }

  private void signOut(RouteExchange exchange) throws IOException {
    services
        .credentials()
        .revoke(
            exchange.caller() == Caller.DASHBOARD
                ? TcpAuthenticator.bearer(exchange.request()).orElseThrow()
                : null);
    exchange.json(Map.of());
  }

  private Overview overview(RouteExchange exchange) {
    return services.overviews().of(exchange.get(PROJECT).orElse(null));
  }

  private void events(RouteExchange exchange) throws InterruptedException {
    ActivityFeed feed = services.overviews().feed();
    long seen = feed.awaitChange(-1, Duration.ZERO);
    Overview shown = overview(exchange);
    try (var _ = openStreams.acquire();
        var stream = EventStream.opened(exchange)) {
      stream.send("overview", shown);
      for (Duration took = Duration.ZERO; ; ) {
        stream.comment("keep-alive");
        stream.flush();
        // Limits each client to a fifth of a CPU core, even when the sessions are very busy.
        Thread.sleep(MIN_PAUSE.plus(took.multipliedBy(4)));
        seen = feed.awaitChange(seen, POLL_INTERVAL);
        if (exchange.caller() == Caller.DASHBOARD
            && TcpAuthenticator.bearer(exchange.request())
                .filter(services.credentials()::isValid)
                .isEmpty()) {
          return;
        }
        long start = System.nanoTime();
        Overview now = overview(exchange);
        took = Duration.ofNanos(System.nanoTime() - start);
        if (!now.equals(shown)) {
          stream.send("overview", now);
          shown = now;
        }
      }
    }
  }
}
