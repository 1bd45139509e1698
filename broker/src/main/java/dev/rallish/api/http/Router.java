package dev.rallish.api.http;

import dev.rallish.contract.Refusal;
import dev.rallish.engine.service.Caller;
import dev.rallish.platform.text.Clip;
import io.helidon.webserver.http.Handler;
import io.helidon.webserver.http.HttpRouting;
import java.util.List;
import java.util.stream.Stream;

/** Registers routes on a listener, each with the access check that it declares. */
final class Router {

  /** Identifies the caller of a request. It throws if the caller is not allowed. */
  interface Authenticator {
    Caller authenticate(RouteExchange exchange, RouteAccess access);
  }

  private Router() {}

  static void register(
      HttpRouting.Builder routing, List<Route> routes, Authenticator authenticator) {
    for (Route route : routes) {
      Handler handler =
          ErrorHandling.handler(
              exchange -> {
                checkAccess(exchange, route.access(), authenticator);
                exchange.request().context().register(route);
                exchange.response().status(route.status());
                route.handler().serve(exchange);
              });
      for (String path :
          Stream.concat(Stream.of(route.path()), Stream.ofNullable(route.subtree())).toList()) {
        if (route.anyMethod()) {
          routing.any(path, handler);
        } else {
          routing.route(route.method(), path, handler);
        }
      }
    }
    routing.any(
        ErrorHandling.handler(
            exchange -> {
              checkAccess(exchange, RouteAccess.CALLER, authenticator);
              throw noSuchRoute(exchange);
            }));
  }

  private static void checkAccess(
      RouteExchange exchange, RouteAccess access, Authenticator authenticator) {
    Caller caller = authenticator.authenticate(exchange, access);
    access.require(caller, exchange.request().path().path());
    exchange.request().context().register(caller);
  }

  private static Refusal noSuchRoute(RouteExchange exchange) {
    return new Refusal(
        Refusal.Kind.NOT_FOUND,
        "there is no route "
            + exchange.request().prologue().method()
            + " "
            + Clip.line(exchange.request().path().path(), 200),
        "See docs/http-api.md for the routes.");
  }
}
