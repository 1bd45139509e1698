package dev.rallish.api.http;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.contract.Health;
import dev.rallish.engine.service.Caller;
import io.helidon.webserver.http.HttpRouting;
import java.util.List;
import java.util.stream.Stream;

/**
 * The table of routes. Both listeners serve the same routes, but each identifies the caller in its
 * own way.
 */
public final class Routes {
  private final List<Route> all;

  public Routes(Services services, DaemonControl control) {
    var open = new OpenStreams(services.config());
    all =
        Stream.of(
                new DaemonRoutes(services, control, this::document).routes(),
                new A2aRoutes(services.a2a(), control, open).routes(),
                new SessionRoutes(services, open).routes(),
                new BoardRoutes(services, open).routes(),
                new ProjectRoutes(services, open).routes(),
                new JobRoutes(services, open).routes(),
                new DashboardRoutes(services, control, open).routes())
            .flatMap(List::stream)
            .toList();
  }

  public void onSocket(HttpRouting.Builder routing) {
    Router.register(routing, all, (_, _) -> Caller.LOCAL);
  }

  public void onTcp(HttpRouting.Builder routing, TcpAuthenticator authenticator) {
    Router.register(
        routing,
        all,
        (exchange, access) -> {
          DashboardFiles.addSecurityHeaders(exchange.response());
          return authenticator.authenticate(exchange.request(), access);
        });
  }

  JsonNode document(Health daemon) {
    return OpenApi.document(all, daemon);
  }
}
