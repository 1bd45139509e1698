package dev.rallish.api.http;

import static dev.rallish.api.http.Handlers.handler;
import static dev.rallish.api.http.Handlers.local;
import static dev.rallish.api.http.Handlers.owner;

import dev.rallish.contract.CleanRequest;
import dev.rallish.contract.DispatchRequest;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.ScheduleRequest;
import dev.rallish.contract.WatchRequest;
import dev.rallish.jobs.dispatch.Dispatches;
import dev.rallish.jobs.schedule.Schedules;
import dev.rallish.jobs.watch.Watch;
import dev.rallish.jobs.watch.Watches;
import dev.rallish.platform.git.MainWorktree;
import dev.rallish.platform.text.Clip;
import io.helidon.webserver.http.HttpRouting;
import java.io.IOException;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.ZoneId;

/**
 * The routes of projects, dispatches, watches and schedules. Whatever starts work or reaches GitHub
 * is for the socket.
 */
final class ProjectRoutes {
  private final Services services;
  private final OpenStreams open;

  ProjectRoutes(Services services, OpenStreams open) {
    this.services = services;
    this.open = open;
  }

  void register(HttpRouting.Builder routing) {
    Dispatches dispatches = services.dispatches();
    Watches watches = services.watches();
    Schedules schedules = services.schedules();
    routing
        .get("/projects", handler(x -> x.json(services.projects().list())))
        .get("/standup", handler(this::standup))
        .get(
            "/dispatches",
            handler(
                x ->
                    x.json(
                        x.query("repo").isEmpty() ? dispatches.all() : dispatches.list(repo(x)))))
        .post(
            "/dispatches",
            local(x -> x.json(201, dispatches.start(repo(x), x.body(DispatchRequest.class)))))
        .post(
            "/dispatches/clean",
            owner(x -> x.json(dispatches.clean(repo(x), x.body(CleanRequest.class)))))
        .get(
            "/dispatches/{id}",
            handler(x -> x.json(dispatches.show(repo(x), x.id(), x.flag("wait", false)))))
        .get("/watches", handler(x -> x.json(watches.list())))
        .post(
            "/watches", local(x -> x.json(201, watches.start(repo(x), x.body(WatchRequest.class)))))
        .post("/watches/stop", local(x -> x.json(watches.stop(Path.of(x.repo())))))
        .get("/watches/events", local(this::events))
        .get("/schedules", handler(x -> x.json(schedules.list())))
        .post("/schedules", local(x -> x.json(201, schedules.add(x.body(ScheduleRequest.class)))))
        .post("/schedules/{id}/run", local(x -> x.json(201, schedules.run(x.id()))))
        .post("/schedules/{id}/remove", local(x -> x.json(schedules.remove(x.id()))));
  }

  private Path repo(Exchange exchange) {
    return services.sessions().repo(exchange.repo(), exchange.caller());
  }

  private void standup(Exchange exchange) {
    LocalDate today = LocalDate.now(ZoneId.systemDefault());
    String day = exchange.query("day").orElse("today");
    if (exchange.query("repo").isEmpty()) {
      exchange.caller().requireLocal("a standup of all projects");
    }
    try {
      exchange.json(
          services
              .standups()
              .of(
                  day.equals("today")
                      ? today
                      : day.equals("yesterday") ? today.minusDays(1) : LocalDate.parse(day),
                  exchange
                      .query("repo")
                      .map(_ -> repo(exchange))
                      .map(folder -> MainWorktree.of(folder).map(MainWorktree::top).orElse(folder))
                      .orElse(null)));
    } catch (DateTimeException e) {
      throw Refusal.invalid(
          "the day is \"" + Clip.line(day, 40) + "\"",
          "Give today, yesterday, or a date such as " + today + ".");
    }
  }

  /** With {@code own}, the watch ends when this stream does. */
  private void events(Exchange exchange) throws IOException, InterruptedException {
    Watch watch = services.watches().find(Path.of(exchange.repo()));
    try (var _ = open.enter();
        var stream = EventStream.opened(exchange)) {
      stream.relay(watch.bulletin(), exchange.lastEventId());
      stream.send("end", watch.view());
    } finally {
      if (exchange.flag("own", false)) {
        var _ = watch.stop();
      }
    }
  }
}
