package dev.rallish.api.http;

import static dev.rallish.api.http.Route.get;
import static dev.rallish.api.http.Route.post;
import static dev.rallish.api.http.RouteAccess.ANYONE;
import static dev.rallish.api.http.RouteAccess.CALLER;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.adapters.a2a.wire.Dialect;
import dev.rallish.api.a2a.A2aResponse;
import dev.rallish.api.a2a.A2aServer;
import dev.rallish.api.a2a.TaskUpdateStream;
import dev.rallish.engine.service.Caller;
import dev.rallish.platform.text.Hashes;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Passes A2A requests from the web server to {@link A2aServer}. */
final class A2aRoutes {
  private static final String PATH = "/a2a";
  private static final String JSON = "application/json";
  private static final Pattern PREFIX_OR_TRAILING_SLASH = Pattern.compile("^/+[^/]*|/$");

  private final A2aServer server;
  private final DaemonControl control;

  private final OpenStreams openStreams;

  A2aRoutes(A2aServer server, DaemonControl control, OpenStreams openStreams) {
    this.openStreams = openStreams;
    this.server = server;
    this.control = control;
  }

  List<Route> routes() {
    return List.of(
        get("/.well-known/agent-card.json", ANYONE, "The A2A agent card")
            .raw(JSON, x -> card(x, version(x))),
        // Only clients from before 1.0 look at the old path.
        get("/.well-known/agent.json", ANYONE, "The A2A agent card, at its older address")
            .raw(JSON, x -> card(x, "")),
        post(
                PATH,
                CALLER,
                "A2A over JSON-RPC. Its HTTP+JSON binding is below this path, as the A2A specification describes it")
            .alsoServing(PATH + "/*")
            .withAnyMethod()
            .rawBody(new BodyContent.Media(JSON))
            .raw(JSON, this::serve));
  }

  private void card(RouteExchange exchange, String version) {
    JsonNode card = server.card(new A2aServer.Call(endpoint(exchange), version));
    String tag = "\"" + Hashes.sha256(card.toString().getBytes(UTF_8)).substring(0, 16) + "\"";
    exchange
        .response()
        .header("Vary", Dialect.HEADER)
        .header("ETag", tag)
        .header("Cache-Control", "max-age=0, must-revalidate");
    if (exchange.header("If-None-Match").filter(tag::equals).isPresent()) {
      exchange.response().status(304).send();
    } else {
      exchange.json(card);
    }
  }

  private void serve(RouteExchange exchange) throws IOException, InterruptedException {
    var call = new A2aServer.Call(endpoint(exchange), version(exchange));
    String method = exchange.request().prologue().method().text();
    String path =
        PREFIX_OR_TRAILING_SLASH.matcher(exchange.request().path().rawPath()).replaceAll("");
    Map<String, String> query =
        exchange.request().query().names().stream()
            .collect(Collectors.toMap(name -> name, name -> exchange.rawQuery(name).orElse("")));
    boolean rpc = path.isEmpty() && method.equals("POST");
    switch (rpc
        ? server.jsonRpc(call, exchange.bytes())
        : server.rest(call, method, path, query, exchange.bytes())) {
      case A2aResponse.Plain(int status, JsonNode body) when body.isMissingNode() ->
          exchange.response().status(status).send();
      case A2aResponse.Plain(int status, JsonNode body) ->
          exchange.send(status, rpc ? JSON : "application/a2a+json", body.toString());
      case A2aResponse.StreamedError(JsonNode event) -> {
        try (var stream = new EventStream(exchange)) {
          stream.data(event.toString());
        }
      }
      case A2aResponse.Streamed(TaskUpdateStream updateStream) ->
          streamUpdates(updateStream, exchange);
    }
  }

  private void streamUpdates(TaskUpdateStream updateStream, RouteExchange exchange)
      throws InterruptedException {
    try (var _ = openStreams.acquire();
        var stream = new EventStream(exchange)) {
      updateStream.writeTo(
          new TaskUpdateStream.Sink() {
            @Override
            public void send(JsonNode event) {
              stream.data(event.toString());
            }

            @Override
            public void idle(boolean silent) {
              if (silent) {
                stream.comment("keep-alive");
              }
              stream.flush();
            }
          });
    }
  }

  private static String version(RouteExchange exchange) {
    return exchange.header(Dialect.HEADER).or(() -> exchange.rawQuery(Dialect.HEADER)).orElse("");
  }

  /**
   * Over TCP, the authenticator has checked the Host header. On the socket, that header has no
   * meaning.
   */
  private String endpoint(RouteExchange exchange) {
    String own = "127.0.0.1:" + control.health().port();
    boolean tls = exchange.header("X-Forwarded-Proto").filter("https"::equals).isPresent();
    return (tls ? "https://" : "http://")
        + (exchange.caller() == Caller.LOCAL ? own : exchange.header("Host").orElse(own))
        + PATH;
  }
}
