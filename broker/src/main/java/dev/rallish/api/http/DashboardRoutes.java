package dev.rallish.api.http;

import static dev.rallish.api.http.Handlers.handler;
import static dev.rallish.api.http.Handlers.local;
import static dev.rallish.api.http.Handlers.owner;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Overview;
import dev.rallish.contract.SignIn;
import dev.rallish.engine.service.Caller;
import dev.rallish.reports.overview.Feed;
import dev.rallish.reports.overview.Metrics;
import io.helidon.webserver.http.HttpRouting;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;

/**
 * The routes for those who look on: the page and its sign-in, the overview, the metrics and the
 * API's description.
 */
final class DashboardRoutes {
  /**
   * Boards and dispatches change without a word, so they are looked at this often while somebody
   * watches.
   */
  private static final Duration LOOK_AGAIN = Duration.ofSeconds(2);

  private static final Duration LEAST_PAUSE = Duration.ofMillis(200);

  private final Services services;
  private final Control control;
  private final OpenStreams open;

  DashboardRoutes(Services services, Control control, OpenStreams open) {
    this.services = services;
    this.control = control;
    this.open = open;
  }

  void register(HttpRouting.Builder routing) {
    routing
        .get("/", handler(Pages::serve))
        .get("/ui/*", handler(Pages::serve))
        .post(
            "/sign-in/links",
            local(
                x ->
                    x.json(
                        201,
                        new SignIn(
                            "http://127.0.0.1:"
                                + control.health().port()
                                + "/#code="
                                + services.passes().newCode(x.flag("own", false)),
                            null,
                            null))))
        .post("/sign-in", handler(this::signIn))
        .post("/sign-out", owner(this::signOut))
        .get("/overview", owner(x -> x.json(overview(x))))
        .get("/overview/events", owner(this::events))
        .get(
            "/presets",
            handler(
                x ->
                    x.json(
                        services
                            .sessions()
                            .presets(
                                x.query("repo")
                                    .map(repo -> services.sessions().repo(repo, x.caller()))
                                    .orElse(null)))))
        .get(
            "/metrics",
            handler(x -> x.text(Metrics.CONTENT_TYPE, new Metrics(services.overviews()).text())))
        .get("/openapi.json", handler(x -> x.json(OpenApi.document(control.health()))));
  }

  private void signIn(Exchange exchange) throws IOException {
    String code = requireNonNullElse(exchange.body(SignIn.class).code(), "");
    exchange.json(
        new SignIn(
            null,
            null,
            services.passes().exchange(code, () -> Gate.fromAnotherAccount(exchange.request()))));
  }

  private void signOut(Exchange exchange) throws IOException {
    services
        .passes()
        .revoke(
            exchange.caller() == Caller.PAGE
                ? Gate.bearer(exchange.request()).orElseThrow()
                : null);
    exchange.json(Map.of());
  }

  private Overview overview(Exchange exchange) {
    return services.overviews().of(exchange.query("project").orElse(null));
  }

  private void events(Exchange exchange) throws IOException, InterruptedException {
    Feed feed = services.overviews().feed();
    long seen = feed.awaitChange(-1, Duration.ZERO);
    Overview shown = overview(exchange);
    try (var _ = open.enter();
        var stream = EventStream.opened(exchange)) {
      stream.send("overview", shown);
      for (Duration took = Duration.ZERO; ; ) {
        stream.comment("keep-alive");
        stream.flush();
        // However busy the sessions are, an onlooker takes a fifth of a core at most.
        Thread.sleep(LEAST_PAUSE.plus(took.multipliedBy(4)));
        seen = feed.awaitChange(seen, LOOK_AGAIN);
        if (exchange.caller() == Caller.PAGE
            && Gate.bearer(exchange.request()).filter(services.passes()::admits).isEmpty()) {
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
