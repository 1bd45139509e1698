package dev.rallish.api.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.contract.Refusal;
import dev.rallish.engine.service.Caller;
import dev.rallish.platform.config.Config;
import dev.rallish.platform.config.ConfigFile;
import dev.rallish.platform.text.Clip;
import io.helidon.http.HeaderNames;
import io.helidon.webserver.http.ServerRequest;
import java.net.InetSocketAddress;
import java.security.MessageDigest;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Authenticates requests that come over TCP. */
public final class TcpAuthenticator {
  /**
   * A request over TCP that has the owner key from the home folder is treated as a request on the
   * socket.
   */
  public static final String OWNER_KEY_HEADER = "Rallish-Owner-Key";

  private static final Pattern AUTHORITY =
      Pattern.compile("(\\[[0-9a-f:]+]|[^:/@\\s]+)(:\\d{1,5})?");
  private static final Set<String> LOOPBACK = Set.of("127.0.0.1", "localhost", "[::1]");

  /**
   * These headers show that a web page or a proxy sent the request, so the owner of the connection
   * proves nothing.
   */
  private static final List<String> BROWSER_OR_PROXY_HEADERS =
      List.of(
          "Origin",
          "Sec-Fetch-Site",
          "Forwarded",
          "X-Forwarded-For",
          "X-Forwarded-Host",
          "X-Real-IP",
          "Via");

  private final ConfigFile config;
  private final BrowserCredentials credentials;
  private final String token;
  private final @Nullable String ownerKey;

  /**
   * Creates the authenticator.
   *
   * @param ownerKey null if the daemon has a socket
   */
  public TcpAuthenticator(
      ConfigFile config, BrowserCredentials credentials, String token, @Nullable String ownerKey) {
    this.credentials = credentials;
    this.config = config;
    this.token = token;
    this.ownerKey = ownerKey;
  }

  /** Returns who the caller is, or throws if the request is not allowed. */
  Caller authenticate(ServerRequest request, RouteAccess access) {
    Config settings = config.lastValid();
    String host = header(request, "Host").orElse("").toLowerCase(Locale.ROOT);
    if (!loopback(host) && !configured(host, settings)) {
      throw new Refusal(
          Refusal.Kind.FORBIDDEN,
          "the host \"" + Clip.line(host, 100) + "\" is not allowed",
          "Use 127.0.0.1, or add the name to allowed_hosts in config.yaml.");
    }
    if (header(request, "Origin")
        .filter(origin -> !ownOrigin(origin, host, request.localPeer().port(), settings))
        .isPresent()) {
      throw new Refusal(
          Refusal.Kind.FORBIDDEN,
          "requests from other web sites are refused",
          "Call rallish from a program, and not from a web page.");
    }
    if (access == RouteAccess.ANYONE) {
      return Caller.REMOTE;
    }
    if (ownerKey != null && matches(header(request, OWNER_KEY_HEADER), ownerKey)) {
      return Caller.LOCAL;
    }
    Optional<String> authorization = header(request, "Authorization");
    boolean bearer = matches(bearer(request), token);
    if (!bearer && bearer(request).filter(credentials::isValid).isPresent()) {
      return Caller.DASHBOARD;
    }
    boolean admitted =
        switch (mode()) {
          case NONE -> true;
          case TOKEN -> bearer;
          case OWNER ->
              bearer || (authorization.isEmpty() && direct(request) && fromOwner(request));
        };
    if (!admitted) {
      throw new Refusal(
          Refusal.Kind.UNAUTHORIZED,
          authorization.isEmpty() ? "this request needs the token" : "the token is wrong",
          "Send \"Authorization: Bearer TOKEN\", with the contents of the file \"token\" in RALLISH_HOME.");
    }
    return Caller.REMOTE;
  }

  static Optional<String> bearer(ServerRequest request) {
    return header(request, "Authorization")
        .filter(value -> value.regionMatches(true, 0, "Bearer ", 0, 7))
        .map(value -> value.substring(7).strip());
  }

  static boolean fromAnotherAccount(ServerRequest request) {
    return request.remotePeer().address() instanceof InetSocketAddress peer
        && request.localPeer().address() instanceof InetSocketAddress local
        && PeerOwner.isOther(peer, local);
  }

  /** Requires the token if the config cannot be read, because that config may ask for it. */
  private Config.TcpAuth mode() {
    try {
      return config.current().tcpAuth();
    } catch (Refusal e) {
      return Config.TcpAuth.TOKEN;
    }
  }

  private static boolean direct(ServerRequest request) {
    return BROWSER_OR_PROXY_HEADERS.stream().allMatch(name -> header(request, name).isEmpty());
  }

  private static boolean fromOwner(ServerRequest request) {
    return request.remotePeer().address() instanceof InetSocketAddress peer
        && request.localPeer().address() instanceof InetSocketAddress local
        && PeerOwner.isSelf(peer, local);
  }

  /** Another port on this machine counts as another site. */
  private static boolean ownOrigin(String origin, String host, int port, Config settings) {
    String authority = origin.toLowerCase(Locale.ROOT).replaceFirst("^https?://", "");
    return origin.contains("://")
        && (authority.equals(host)
            || (loopback(authority)
                ? authority.endsWith(":" + port)
                : configured(authority, settings)));
  }

  private static boolean loopback(String authority) {
    return LOOPBACK.contains(hostOf(authority));
  }

  private static boolean configured(String authority, Config settings) {
    return settings.allowedHosts().contains(authority)
        || settings.allowedHosts().contains(hostOf(authority));
  }

  private static String hostOf(String authority) {
    Matcher parts = AUTHORITY.matcher(authority);
    return parts.matches() ? parts.group(1) : "/";
  }

  private static boolean matches(Optional<String> given, String secret) {
    return given
        .filter(value -> MessageDigest.isEqual(value.getBytes(UTF_8), secret.getBytes(UTF_8)))
        .isPresent();
  }

  private static Optional<String> header(ServerRequest request, String name) {
    return request.headers().value(HeaderNames.create(name));
  }
}
