package dev.rallish.api.http;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Problem;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.home.DiskErrors;
import io.helidon.http.HeaderNames;
import io.helidon.http.HttpException;
import io.helidon.http.RequestException;
import io.helidon.webserver.CloseConnectionException;
import io.helidon.webserver.http.Handler;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.InvalidPathException;

/** Wraps a route's handler, and converts the exceptions that it throws to problem responses. */
final class ErrorHandling {
  private static final Logger LOG = System.getLogger(ErrorHandling.class.getName());

  private ErrorHandling() {}

  static Handler handler(Route.Handler route) {
    return (request, response) -> {
      var exchange = new RouteExchange(request, response);
      try {
        route.serve(exchange);
      } catch (CloseConnectionException e) {
        throw e;
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new CloseConnectionException("The daemon is stopping");
      } catch (IOException | RuntimeException e) {
        if (response.isSent() || response.headers().contains(HeaderNames.CACHE_CONTROL)) {
          throw new CloseConnectionException("A stream failed: " + e);
        }
        exchange.problem(problemOf(e));
      }
    };
  }

  private static Problem problemOf(Exception e) {
    return switch (e) {
      case Refusal refusal -> refusal.problem();
      case InvalidPathException path ->
          Refusal.invalid(
                  "a path is not valid: " + path.getReason(), "Check the paths in the request.")
              .problem();
      case RequestException request ->
          new Problem(
              "invalid",
              request.status().code(),
              String.valueOf(e.getMessage()),
              "See docs/http-api.md.");
      case HttpException http ->
          new Problem(
              "invalid",
              http.status().code(),
              String.valueOf(e.getMessage()),
              "See docs/http-api.md.");
      case UncheckedIOException unchecked -> problemOf(requireNonNull(unchecked.getCause()));
      case IOException io -> DiskErrors.refusal(io).problem();
      default -> {
        LOG.log(Level.ERROR, "A request failed", e);
        yield Refusal.failed(
                "the daemon had an internal error", "For details, see daemon.log in RALLISH_HOME.")
            .problem();
      }
    };
  }
}
