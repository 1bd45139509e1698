package dev.rallish.adapters.a2a;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.adapters.a2a.wire.Dialect;
import java.net.InetAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.UnknownHostException;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A peer's agent card, and the endpoint that was chosen from it.
 *
 * @param rest whether the endpoint is of the HTTP+JSON binding, and not JSON-RPC
 * @param dialects to try in order, since cards can be wrong
 */
public record Card(
    JsonNode json, URI endpoint, boolean rest, String tenant, List<Dialect> dialects) {
  private static final Duration LIMIT = Duration.ofSeconds(20);
  private static final Set<String> THIS_MACHINE =
      Set.of("localhost", "127.0.0.1", "[::1]", "0.0.0.0", "[::]");

  /** An http or https address with a host, and with no password in it. */
  public static Optional<URI> address(String text) {
    try {
      return Optional.of(new URI(text.strip()))
          .filter(
              uri ->
                  String.valueOf(uri.getScheme()).matches("https?")
                      && uri.getHost() != null
                      && uri.getUserInfo() == null
                      && uri.getPort() <= 65_535);
    } catch (URISyntaxException e) {
      return Optional.empty();
    }
  }

  static Card read(PeerConnection connection, URI url, @Nullable String credential)
      throws PeerTrouble {
    for (URI candidate : cardUrls(url)) {
      HttpRequest.Builder request =
          HttpRequest.newBuilder(candidate).header(Dialect.HEADER, Dialect.V1.version);
      if (credential != null) {
        request.header("Authorization", "Bearer " + credential);
      }
      var found = new ArrayList<JsonNode>();
      connection.exchange(request.build(), LIMIT, json -> !found.add(json));
      if (!found.isEmpty() && !found.getFirst().has("error")) {
        return of(found.getFirst(), url, credential != null);
      }
    }
    throw new PeerTrouble(
        PeerTrouble.Kind.OTHER,
        url
            + " has no agent card at /.well-known/agent-card.json or agent.json. Check the address.");
  }

  private static List<URI> cardUrls(URI url) {
    if (url.getRawPath().endsWith(".json")) {
      return List.of(url);
    }
    return Stream.of(url.getRawPath().replaceFirst("(?<!/)/++$", ""), "")
        .distinct()
        .flatMap(
            base ->
                Stream.of("agent-card.json", "agent.json")
                    .map(file -> URI.create(origin(url) + base + "/.well-known/" + file)))
        .toList();
  }

  private static Card of(JsonNode json, URI url, boolean withCredential) throws PeerTrouble {
    Optional<JsonNode> best =
        json.path("supportedInterfaces")
            .valueStream()
            .filter(each -> rank(each) > 0)
            .max(Comparator.comparingInt(Card::rank));
    if (best.isPresent()) {
      int rank = rank(best.get());
      return new Card(
          json,
          endpoint(best.get().path("url").asText(), url, withCredential),
          rank == 2,
          best.get().path("tenant").asText(""),
          rank == 2 ? List.of(Dialect.V1) : startingWith(rank == 3 ? Dialect.V1 : Dialect.V03));
    }
    String endpoint =
        json.path("preferredTransport").asText("JSONRPC").equals("JSONRPC")
            ? json.path("url").asText("")
            : json.path("additionalInterfaces")
                .valueStream()
                .filter(each -> each.path("transport").asText().equals("JSONRPC"))
                .map(each -> each.path("url").asText())
                .findFirst()
                .orElse("");
    if (endpoint.isEmpty()) {
      throw PeerTrouble.malformed(url, "its card names no JSON-RPC or HTTP+JSON endpoint.");
    }
    return new Card(
        json,
        endpoint(endpoint, url, withCredential),
        false,
        "",
        startingWith(Dialect.ofVersion(json.path("protocolVersion").asText()).orElse(Dialect.V03)));
  }

  /**
   * 3 for JSON-RPC 1.0, 2 for HTTP+JSON 1.0, 1 for an older JSON-RPC, and 0 if it is not supported.
   */
  private static int rank(JsonNode offered) {
    Optional<Dialect> dialect = Dialect.ofVersion(offered.path("protocolVersion").asText());
    boolean current = dialect.filter(Dialect.V1::equals).isPresent();
    return switch (offered.path("protocolBinding").asText()) {
      case "JSONRPC" -> current ? 3 : dialect.isPresent() ? 1 : 0;
      case "HTTP+JSON" -> current ? 2 : 0;
      default -> 0;
    };
  }

  private static List<Dialect> startingWith(Dialect first) {
    return Stream.of(first, Dialect.V03, Dialect.LEGACY, Dialect.V1).distinct().toList();
  }

  /**
   * A card must not direct the credential to a third party, or direct a request into the user's own
   * network.
   */
  private static URI endpoint(String named, URI url, boolean withCredential) throws PeerTrouble {
    URI endpoint =
        address(named.startsWith("/") ? origin(url) + named : named)
            .orElseThrow(
                () -> PeerTrouble.malformed(url, "its card's url is not an http address."));
    // A server often knows itself only as localhost.
    if (origin(endpoint).equalsIgnoreCase(origin(url))
        || (THIS_MACHINE.contains(endpoint.getHost()) && port(endpoint) == port(url))) {
      return URI.create(
          origin(url)
              + endpoint.getRawPath()
              + (endpoint.getRawQuery() == null ? "" : "?" + endpoint.getRawQuery()));
    }
    if (withCredential || (isInternal(endpoint) && !isInternal(url))) {
      throw new PeerTrouble(
          PeerTrouble.Kind.OTHER,
          "the card of "
              + url
              + " points to another server, "
              + origin(endpoint)
              + ". If you trust that one, give its address instead.");
    }
    return endpoint;
  }

  private static boolean isInternal(URI uri) {
    try {
      return Arrays.stream(InetAddress.getAllByName(uri.getHost()))
          .anyMatch(
              address ->
                  address.isLoopbackAddress()
                      || address.isAnyLocalAddress()
                      || address.isLinkLocalAddress()
                      || address.isSiteLocalAddress()
                      || (address.getAddress().length == 16
                          && (address.getAddress()[0] & 0xFE) == 0xFC));
    } catch (UnknownHostException e) {
      return false;
    }
  }

  private static String origin(URI uri) {
    return uri.getScheme()
        + "://"
        + uri.getHost()
        + (port(uri) == defaultPort(uri) ? "" : ":" + port(uri));
  }

  public static int port(URI uri) {
    return uri.getPort() < 0 ? defaultPort(uri) : uri.getPort();
  }

  private static int defaultPort(URI uri) {
    return uri.getScheme().equals("https") ? 443 : 80;
  }

  public boolean streams() {
    return json.path("capabilities").path("streaming").asBoolean();
  }

  /** The header in which the peer wants an API key, if that is the only scheme that it takes. */
  Optional<String> keyHeader() {
    List<String> headers =
        json.path("securitySchemes")
            .valueStream()
            .map(
                scheme ->
                    scheme.has("apiKeySecurityScheme")
                        ? scheme.get("apiKeySecurityScheme")
                        : scheme)
            .map(
                scheme ->
                    scheme.path("in").asText(scheme.path("location").asText()).equals("header")
                        ? scheme.path("name").asText()
                        : "")
            .toList();
    return headers.contains("")
        ? Optional.empty()
        : headers.stream()
            .filter(name -> name.matches("(?i)[a-z-]{0,100}(key|token|auth)[a-z-]{0,100}"))
            .findFirst();
  }
}
