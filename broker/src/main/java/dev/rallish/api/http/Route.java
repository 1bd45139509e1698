package dev.rallish.api.http;

import io.helidon.http.Method;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The one declaration of a route. The web server's routing, the access check and the OpenAPI
 * document are all made from it. Start with {@link #get} or {@link #post}.
 *
 * @param status the status of a successful response
 * @param subtree a path pattern that the handler also serves, and that the document leaves out
 * @param anyMethod whether the handler also gets the methods that the document leaves out
 */
record Route(
    Method method,
    String path,
    RouteAccess access,
    String summary,
    List<QueryParameter<?>> query,
    @Nullable BodyContent body,
    int status,
    BodyContent responseBody,
    @Nullable String subtree,
    boolean anyMethod,
    Handler handler) {

  /** Writes the response itself. */
  interface Handler {
    void serve(RouteExchange exchange) throws IOException, InterruptedException;
  }

  static RouteBuilder get(String path, RouteAccess access, String summary) {
    return new RouteBuilder(Method.GET, path, access, summary);
  }

  static RouteBuilder post(String path, RouteAccess access, String summary) {
    return new RouteBuilder(Method.POST, path, access, summary);
  }
}
