package dev.rallish.api.http;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.Clip;
import io.helidon.webserver.http.ServerResponse;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Serves the dashboard's files from the jar. They contain no user data, so they need no credential.
 */
final class DashboardFiles {
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none';"
          + " form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types lit-html";
  private static final Pattern FILE =
      Pattern.compile("/ui/(?:lib/([a-z-]+)/)?((?:[a-z-]+/)?[a-z][a-z.-]*\\.(js|css|svg))");
  private static final Map<String, String> LIBRARIES =
      Map.of(
          "lit",
          "lit-html/3.3.2/",
          "marked",
          "marked/18.1.3/lib/",
          "chart",
          "chart.js/4.5.1/dist/");
  private static final Map<String, String> TYPES =
      Map.of("js", "text/javascript", "css", "text/css", "svg", "image/svg+xml");

  private DashboardFiles() {}

  /** Call this for every response, because a browser can be sent to any route. */
  static void addSecurityHeaders(ServerResponse response) {
    response
        .header("Content-Security-Policy", POLICY)
        .header("X-Frame-Options", "DENY")
        .header("X-Content-Type-Options", "nosniff");
  }

  static void serve(RouteExchange exchange) throws IOException {
    String path = exchange.request().path().path();
    Matcher file = FILE.matcher(path);
    boolean asset = file.matches();
    String resource =
        !asset
            ? "/dev/rallish/api/web/index.html"
            : file.group(1) == null
                ? "/dev/rallish/api/web/" + file.group(2)
                : "/META-INF/resources/webjars/" + LIBRARIES.get(file.group(1)) + file.group(2);
    try (InputStream in =
        asset || path.equals("/") ? DashboardFiles.class.getResourceAsStream(resource) : null) {
      if (in == null) {
        throw new Refusal(
            Refusal.Kind.NOT_FOUND,
            "the dashboard has no file " + Clip.line(path, 100),
            "Load the page again.");
      }
      exchange
          .response()
          .header(
              "Content-Type", (asset ? TYPES.get(file.group(3)) : "text/html") + "; charset=utf-8")
          .header("Cache-Control", "no-cache")
          .header("Cross-Origin-Opener-Policy", "same-origin")
          .header("Cross-Origin-Resource-Policy", "same-origin")
          .send(in.readAllBytes());
    }
  }
}
