package dev.rallish.repo.team.sharing;

import static dev.rallish.repo.team.sharing.SiblingRepositories.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Uses two loopback servers. Their certificate is trusted through SSL_CERT_FILE, as a user would do
 * it.
 */
class OpaquePeerTest {
  private static final String TOKEN = "t0ken-of-the-test";
  private static final String PASSWORD = "changeit";

  @TempDir static Path keys;
  @TempDir Path folder;
  private final List<String> requests = new CopyOnWriteArrayList<>();
  private SiblingRepositories repos;
  private HttpsServer vendor;
  private HttpsServer elsewhere;

  @BeforeAll
  static void createCertificate() throws Exception {
    var command = new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/keytool"));
    command.addAll(
        List.of(
            ("-genkeypair -keyalg EC -alias a -dname CN=test -ext san=ip:127.0.0.1 -keystore store -storepass "
                    + PASSWORD)
                .split(" ")));
    assertThat(new ProcessBuilder(command).directory(keys.toFile()).start().waitFor()).isZero();
  }

  @BeforeEach
  void serve() throws Exception {
    repos = new SiblingRepositories(folder);
    var store = KeyStore.getInstance(keys.resolve("store").toFile(), PASSWORD.toCharArray());
    String pem = Base64.getMimeEncoder().encodeToString(store.getCertificate("a").getEncoded());
    Path file =
        repos.write(
            "ca.pem", "-----BEGIN CERTIFICATE-----\n" + pem + "\n-----END CERTIFICATE-----\n");
    repos.environment.putAll(Map.of("SSL_CERT_FILE", file.toString(), "MY_VENDOR_TOKEN", TOKEN));
    var own = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    own.init(store, PASSWORD.toCharArray());
    var tls = SSLContext.getInstance("TLS");
    tls.init(own.getKeyManagers(), null, null);
    vendor = server(tls);
    elsewhere = server(tls);
  }

  @AfterEach
  void stop() {
    vendor.stop(0);
    elsewhere.stop(0);
  }

  private HttpsServer server(SSLContext tls) throws IOException {
    var server =
        HttpsServer.create(new InetSocketAddress(InetAddress.ofLiteral("127.0.0.1"), 0), 0);
    server.setHttpsConfigurator(new HttpsConfigurator(tls));
    server.createContext("/", this::reply);
    server.start();
    return server;
  }

  private void reply(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getPath();
    String auth = exchange.getRequestHeaders().getFirst("Authorization");
    requests.add(path + " " + auth);
    String next =
        Map.of(
                "/moved",
                "/away",
                "/away",
                url(elsewhere, "/ok"),
                "/loop",
                "/loop",
                "/plain",
                url(vendor, "/ok").replace("https", "http"))
            .get(path);
    if (next != null) {
      exchange.getResponseHeaders().add("Location", next);
    }
    exchange
        .getResponseHeaders()
        .add("Content-Type", path.equals("/login") ? "text/html" : "text/markdown");
    exchange.sendResponseHeaders(next != null ? 302 : path.equals("/broken") ? 500 : 200, 0);
    exchange
        .getResponseBody()
        .write((path.equals("/huge") ? "x".repeat(300_000) : "Hello " + auth).getBytes(UTF_8));
    exchange.getResponseBody().flush();
    if (!path.equals("/endless")) {
      exchange.close();
    }
  }

  private static String url(HttpsServer server, String path) {
    return "https://127.0.0.1:" + server.getAddress().getPort() + path;
  }

  private Mesh mesh(String source, String auth) throws IOException {
    repos.write(
        "web/.squad/mesh.json",
        json("{'squads':{'my-vendor':{'zone':'remote-opaque','source':'%s','auth':'%s'}}}")
            .formatted(source, auth));
    repos.write("web/.squad/team.md", "# Team\n");
    return Mesh.require(repos.place("web"));
  }

  @Test
  void aTokenGoesOnlyWhereTheUserAllowedIt() throws IOException {
    Mesh mesh = mesh(url(vendor, "/ok"), "bearer");
    assertThat(mesh.sync().getFirst().warnings().getFirst())
        .contains("$MY_VENDOR_TOKEN", "--trust my-vendor");
    assertThat(requests).isEmpty();

    mesh.trust("my-vendor");
    assertThat(mesh.sync().getFirst().summary()).isEqualTo("Hello Bearer [redacted]");
    assertThat(mesh(url(elsewhere, "/ok"), "bearer").sync().getFirst().state())
        .isEqualTo(Freshness.STALE);
    mesh(url(vendor, "/moved"), "bearer").sync();

    assertThat(requests)
        .containsExactly(
            "/ok Bearer " + TOKEN, "/moved Bearer " + TOKEN, "/away Bearer " + TOKEN, "/ok null");
  }

  @Test
  void everyFailureKeepsTheLastGoodCopy() throws IOException {
    mesh(url(vendor, "/ok"), "none").sync();

    for (var failure :
        Map.of(
                "/huge",
                "more than 256 KB",
                "/broken",
                "status 500",
                "/loop",
                "more than 3 times",
                "/plain",
                "HTTPS only",
                "/login",
                "web page")
            .entrySet()) {
      PeerView peer = mesh(url(vendor, failure.getKey()), "none").sync().getFirst();
      assertThat(peer.warnings()).singleElement().asString().contains(failure.getValue());
      assertThat(peer.summary()).isEqualTo("Hello null");
    }
    repos.environment.remove("SSL_CERT_FILE");
    assertThat(mesh(url(vendor, "/ok"), "").sync().getFirst().warnings().getFirst())
        .contains("no secure connection");
  }

  @Test
  void aBodyThatNeverEndsTimesOut() {
    var downloader = new SummaryDownloader(repos.environment, Duration.ofMillis(500));

    assertThatThrownBy(() -> downloader.text(URI.create(url(vendor, "/endless")), Optional.empty()))
        .hasMessageContaining("did not finish");
  }
}
