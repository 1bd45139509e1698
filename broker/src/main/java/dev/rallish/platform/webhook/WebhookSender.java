package dev.rallish.platform.webhook;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Posts JSON to a webhook, and tries again after a failure that may be temporary. It sends on the
 * caller's thread, so one thread's messages arrive in order.
 */
public final class WebhookSender implements AutoCloseable {
  private final Duration timeout;
  private final List<Duration> retryDelays;
  private final HttpClient client;

  /** Where to post. The URL and the headers may be secrets, so no message contains them. */
  public record Target(String url, Map<String, String> headers) {
    @Override
    public String toString() {
      return "a webhook";
    }
  }

  private record Failure(String reason, boolean temporary) {}

  /**
   * Makes a sender.
   *
   * @param timeout for each attempt
   * @param retryDelays the wait before each attempt after the first
   */
  public WebhookSender(Duration timeout, List<Duration> retryDelays) {
    this.timeout = timeout;
    this.retryDelays = List.copyOf(retryDelays);
    this.client =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            // A redirect could lead to an address that the caller has not allowed.
            .followRedirects(HttpClient.Redirect.NEVER)
            .connectTimeout(timeout)
            .build();
  }

  /**
   * Sends one message.
   *
   * @param target read before each attempt, since a webhook can be changed or removed meanwhile. If
   *     it is empty, the message is dropped, and that is not a failure
   * @return why the last attempt failed, such as "answered 500", or empty if there was no failure
   */
  public Optional<String> send(Supplier<Optional<Target>> target, String json)
      throws InterruptedException {
    Iterator<Duration> delays = retryDelays.iterator();
    while (true) {
      Optional<Target> current = target.get();
      Optional<Failure> failure = current.isEmpty() ? Optional.empty() : post(current.get(), json);
      if (failure.filter(Failure::temporary).isEmpty() || !delays.hasNext()) {
        return failure.map(Failure::reason);
      }
      Thread.sleep(delays.next());
    }
  }

  private Optional<Failure> post(Target target, String json) throws InterruptedException {
    try {
      HttpRequest.Builder request =
          HttpRequest.newBuilder(URI.create(target.url()))
              .timeout(timeout)
              .header("Content-Type", "application/json")
              .POST(HttpRequest.BodyPublishers.ofString(json));
      target.headers().forEach(request::header);
      HttpResponse<InputStream> response =
          client.send(request.build(), HttpResponse.BodyHandlers.ofInputStream());
      // The body is not read, since it could be endless.
      response.body().close();
      int status = response.statusCode();
      boolean temporary = status == 408 || status == 429 || status >= 500;
      return status / 100 == 2
          ? Optional.empty()
          : Optional.of(new Failure("answered " + status, temporary));
    } catch (IllegalArgumentException e) {
      return Optional.of(new Failure("is not a valid address", false));
    } catch (IOException e) {
      return Optional.of(new Failure("gave no answer", true));
    }
  }

  @Override
  public void close() {
    client.shutdownNow();
  }
}
