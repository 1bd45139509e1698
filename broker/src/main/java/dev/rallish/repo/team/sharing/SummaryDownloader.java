package dev.rallish.repo.team.sharing;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.TextFile;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import javax.net.ssl.TrustManagerFactory;

/**
 * Downloads one summary over HTTPS.
 *
 * @param timeout for the whole download, including redirects and the body
 */
record SummaryDownloader(Map<String, String> environment, Duration timeout) {
  static final Duration TIMEOUT = Duration.ofSeconds(20);
  private static final int MAX_REDIRECTS = 3;
  private static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);

  static URI https(String url) {
    try {
      var uri = new URI(url);
      if ("https".equalsIgnoreCase(uri.getScheme())
          && uri.getHost() != null
          && uri.getPort() <= 0xFFFF
          && uri.getUserInfo() == null) {
        return uri;
      }
    } catch (URISyntaxException e) {
      // Reported below.
    }
    throw Refusal.invalid(
        "\"" + SourceSyntax.forDisplay(url) + "\" is not an https URL without credentials",
        "An opaque peer is fetched over HTTPS only.");
  }

  static String origin(URI uri) {
    return "https://"
        + requireNonNull(uri.getHost()).toLowerCase(Locale.ROOT)
        + (uri.getPort() < 0 || uri.getPort() == 443 ? "" : ":" + uri.getPort());
  }

  String text(URI source, Optional<String> token) throws IOException {
    HttpClient client = client();
    try {
      // A server may echo the request, and the token must never reach a file, terminal or prompt.
      return masked(follow(client, source, token), token);
    } catch (Refusal e) {
      throw new Refusal(e.kind(), masked(String.valueOf(e.getMessage()), token), e.hint());
    } finally {
      client.shutdownNow();
    }
  }

  private static String masked(String text, Optional<String> token) {
    return token.map(secret -> text.replace(secret, "[redacted]")).orElse(text);
  }

  private String follow(HttpClient client, URI source, Optional<String> token) throws IOException {
    long deadline = System.nanoTime() + timeout.toNanos();
    URI uri = source;
    boolean leftOrigin = false;
    for (int redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      leftOrigin |= !origin(uri).equals(origin(source));
      HttpResponse<byte[]> response =
          get(client, uri, leftOrigin ? Optional.empty() : token, deadline);
      Optional<String> location = response.headers().firstValue("Location");
      if (!REDIRECTS.contains(response.statusCode()) || location.isEmpty()) {
        return body(response);
      }
      try {
        uri = https(uri.resolve(new URI(location.get())).toString());
      } catch (URISyntaxException e) {
        throw failure(uri, "redirects to an invalid URL");
      }
    }
    throw failure(source, "redirects more than " + MAX_REDIRECTS + " times");
  }

  private static String body(HttpResponse<byte[]> response) throws IOException {
    if (response.statusCode() != 200) {
      throw failure(response.uri(), "answered with status " + response.statusCode());
    }
    // A login page must not replace the last good copy.
    if (response.headers().firstValue("Content-Type").orElse("").startsWith("text/html")) {
      throw failure(response.uri(), "answered with a web page instead of Markdown");
    }
    return TextFile.read(
        new ByteArrayInputStream(response.body()), MeshPeer.SUMMARY, MeshPeer.MAX_SUMMARY_BYTES);
  }

  private HttpResponse<byte[]> get(
      HttpClient client, URI uri, Optional<String> token, long deadline) throws IOException {
    HttpRequest.Builder request = HttpRequest.newBuilder(uri);
    token.ifPresent(secret -> request.header("Authorization", "Bearer " + secret));
    try {
      return client
          .sendAsync(
              request.build(),
              HttpResponse.BodyHandlers.limiting(
                  HttpResponse.BodyHandlers.ofByteArray(), MeshPeer.MAX_SUMMARY_BYTES))
          .get(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
    } catch (TimeoutException e) {
      throw failure(uri, "did not finish in " + timeout.toSeconds() + " s");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof SSLException) {
        throw Refusal.failed(
            "no secure connection could be made to " + origin(uri),
            "If a private authority signs its certificate, set SSL_CERT_FILE to the authority's certificate.");
      }
      throw failure(
          uri,
          String.valueOf(e.getMessage()).contains("exceeds capacity")
              ? "sent more than " + MeshPeer.MAX_SUMMARY_BYTES / 1024 + " KB"
              : "could not be reached");
    }
  }

  private static Refusal failure(URI uri, String what) {
    return Refusal.failed(origin(uri) + " " + what, "Check the source, or try again later.");
  }

  /** As in curl, SSL_CERT_FILE replaces the default certificate authorities. */
  private HttpClient client() {
    String file = environment.getOrDefault("SSL_CERT_FILE", "");
    if (file.isEmpty()) {
      return HttpClient.newHttpClient();
    }
    try (InputStream in = Files.newInputStream(Path.of(file))) {
      KeyStore roots = KeyStore.getInstance(KeyStore.getDefaultType());
      roots.load(null, null);
      for (Certificate each : CertificateFactory.getInstance("X.509").generateCertificates(in)) {
        roots.setCertificateEntry("root" + roots.size(), each);
      }
      var trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      trust.init(roots);
      SSLContext tls = SSLContext.getInstance("TLS");
      tls.init(null, trust.getTrustManagers(), null);
      return HttpClient.newBuilder().sslContext(tls).build();
    } catch (GeneralSecurityException | IOException e) {
      throw Refusal.invalid(
          "no certificates can be read from " + file, "Set SSL_CERT_FILE to a PEM file.");
    }
  }
}
