package dev.rallish.api.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.helidon.http.Method;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Builds a {@link Route}. The last call declares the response type and takes the handler, so the
 * compiler checks the handler against the types in the OpenAPI document.
 */
final class RouteBuilder {
  private final Method method;
  private final String path;
  private final RouteAccess access;
  private final String summary;
  private List<QueryParameter<?>> query = List.of();
  private @Nullable BodyContent body;
  private int status = 200;
  private @Nullable String subtree;
  private boolean anyMethod;

  /** Computes the response to a request. */
  interface Call<A> {
    A answer(RouteExchange exchange) throws IOException, InterruptedException;
  }

  /** Computes the response to a request that has a JSON body. */
  interface CallWithBody<B, A> {
    A answer(RouteExchange exchange, B body) throws IOException, InterruptedException;
  }

  RouteBuilder(Method method, String path, RouteAccess access, String summary) {
    this.method = method;
    this.path = path;
    this.access = access;
    this.summary = summary;
  }

  RouteBuilder query(QueryParameter<?>... parameters) {
    query = List.of(parameters);
    return this;
  }

  /** The status of a successful response, if it is not 200. */
  RouteBuilder status(int code) {
    status = code;
    return this;
  }

  RouteBuilder alsoServing(String pathPattern) {
    subtree = pathPattern;
    return this;
  }

  RouteBuilder withAnyMethod() {
    anyMethod = true;
    return this;
  }

  /** A JSON body, which is parsed for the handler. */
  <B extends Record> WithBody<B> body(Class<B> type) {
    body = new BodyContent.One(type);
    return new WithBody<>(type);
  }

  /** A body that the handler reads itself. */
  RouteBuilder rawBody(BodyContent content) {
    body = content;
    return this;
  }

  <A extends Record> Route json(Class<A> type, Call<A> call) {
    return build(new BodyContent.One(type), x -> x.json(call.answer(x)));
  }

  <A extends Record> Route jsonList(Class<A> type, Call<List<A>> call) {
    return build(new BodyContent.Many(type), x -> x.json(call.answer(x)));
  }

  Route text(String contentType, Call<String> call) {
    return bytes(contentType, x -> call.answer(x).getBytes(UTF_8));
  }

  Route bytes(String contentType, Call<byte[]> call) {
    return raw(
        contentType.split(";", 2)[0],
        x -> {
          byte[] bytes = call.answer(x);
          x.response().header("Content-Type", contentType).send(bytes);
        });
  }

  /** The handler opens an {@link EventStream}. */
  Route events(Route.Handler handler) {
    return raw("text/event-stream", handler);
  }

  /** The handler writes the response itself. */
  Route raw(String mediaType, Route.Handler handler) {
    return build(new BodyContent.Media(mediaType), handler);
  }

  private Route build(BodyContent answer, Route.Handler handler) {
    return new Route(
        method, path, access, summary, query, body, status, answer, subtree, anyMethod, handler);
  }

  /** The last step for a route with a JSON body. */
  final class WithBody<B extends Record> {
    private final Class<B> bodyType;

    private WithBody(Class<B> bodyType) {
      this.bodyType = bodyType;
    }

    <A extends Record> Route json(Class<A> type, CallWithBody<B, A> call) {
      return RouteBuilder.this.json(type, x -> call.answer(x, x.body(bodyType)));
    }

    <A extends Record> Route jsonList(Class<A> type, CallWithBody<B, List<A>> call) {
      return RouteBuilder.this.jsonList(type, x -> call.answer(x, x.body(bodyType)));
    }
  }
}
