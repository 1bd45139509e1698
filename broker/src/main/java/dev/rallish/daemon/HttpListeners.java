package dev.rallish.daemon;

import dev.rallish.api.http.Routes;
import dev.rallish.api.http.TcpAuthenticator;
import dev.rallish.engine.service.TextLimits;
import io.helidon.webserver.WebServer;
import io.helidon.webserver.WebServerConfig;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.SocketException;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The web server: loopback TCP, and the socket if there is one. */
final class HttpListeners {
  /**
   * A request that is too large gets an error message up to this size. Above it, the connection is
   * closed.
   */
  private static final long MAX_REQUEST_BYTES = 16L * TextLimits.MAX_REQUEST_BYTES;

  private static final Duration STOP_GRACE = Duration.ofMillis(300);

  private HttpListeners() {}

  /** Starts the server. Returns empty if the port is in use. */
  static Optional<WebServer> start(
      Routes routes, TcpAuthenticator authenticator, int port, @Nullable Path socket)
      throws IOException {
    if (port != 0 && !isFree(port)) {
      return Optional.empty();
    }
    WebServerConfig.Builder builder =
        WebServer.builder()
            .shutdownHook(false)
            .featuresDiscoverServices(false)
            .host("127.0.0.1")
            .port(port)
            // With Nagle's algorithm, each small event would wait 40 ms for the one before.
            .connectionOptions(options -> options.tcpNoDelay(true))
            .maxPayloadSize(MAX_REQUEST_BYTES)
            .shutdownGracePeriod(STOP_GRACE)
            .routing(routing -> routes.onTcp(routing, authenticator));
    if (socket != null) {
      builder.putSocket(
          "unix",
          listener ->
              listener
                  .name("unix")
                  .bindAddress(UnixDomainSocketAddress.of(socket))
                  .maxPayloadSize(MAX_REQUEST_BYTES)
                  .shutdownGracePeriod(STOP_GRACE)
                  .routing(routes::onSocket));
    }
    // Helidon logs a failure to bind, and does not throw it.
    return Optional.of(builder.build().start()).filter(WebServer::isRunning);
  }

  private static boolean isFree(int port) throws IOException {
    try (var probe = new ServerSocket()) {
      probe.bind(new InetSocketAddress(InetAddress.ofLiteral("127.0.0.1"), port));
      return true;
    } catch (SocketException e) {
      return false;
    }
  }
}
