package dev.rallish.api.http;

import dev.rallish.engine.service.Caller;
import io.helidon.webserver.WebServer;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;

/** Serves a test's routes in process. A request header names the caller. */
final class LoopbackServer implements AutoCloseable {
  static final String CALLER_HEADER = "Test-Caller";

  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final WebServer server;

  LoopbackServer(Route... routes) {
    Router.Authenticator fromHeader =
        (exchange, _) -> Caller.valueOf(exchange.header(CALLER_HEADER).orElse("LOCAL"));
    server =
        WebServer.builder()
            .shutdownHook(false)
            .featuresDiscoverServices(false)
            .shutdownGracePeriod(Duration.ofMillis(1))
            .host("127.0.0.1")
            .routing(routing -> Router.register(routing, List.of(routes), fromHeader))
            .build()
            .start();
  }

  HttpRequest.Builder request(String path) {
    return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + server.port() + path));
  }

  HttpResponse<String> send(HttpRequest.Builder request) throws IOException, InterruptedException {
    return client.send(request.build(), HttpResponse.BodyHandlers.ofString());
  }

  HttpResponse<InputStream> open(HttpRequest.Builder request)
      throws IOException, InterruptedException {
    return client.send(request.build(), HttpResponse.BodyHandlers.ofInputStream());
  }

  @Override
  public void close() {
    client.shutdownNow();
    server.stop();
  }
}
