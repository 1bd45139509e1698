package dev.rallish.api.a2a;

import dev.rallish.adapters.a2a.Card;
import dev.rallish.adapters.a2a.wire.Dialect;
import dev.rallish.adapters.a2a.wire.Encoder;
import dev.rallish.adapters.a2a.wire.Update;
import dev.rallish.contract.Refusal;
import dev.rallish.engine.store.Subscription;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Posts one task's updates to one webhook, in order. It only reads the log, so it holds nothing up.
 */
final class Courier {
  private static final Logger LOG = System.getLogger(Courier.class.getName());
  private static final Duration LIMIT = Duration.ofSeconds(10);
  private static final List<Duration> PAUSES =
      Stream.of(0, 500, 2_000, 8_000).map(Duration::ofMillis).toList();
  private static final Duration LOOK_FOR_REMOVAL = Duration.ofHours(1);

  private final Chronicle chronicle;
  private final Results results;
  private final Supplier<Optional<Webhook>> webhook;
  private boolean failing;

  /**
   * Makes a courier.
   *
   * @param webhook as it is now; empty once it is deleted, or its host is no longer allowed
   */
  Courier(Chronicle chronicle, Results results, Supplier<Optional<Webhook>> webhook) {
    this.chronicle = chronicle;
    this.results = results;
    this.webhook = webhook;
  }

  /** Returns once the task is terminal, or the thread is interrupted. */
  void run() {
    HttpClient client =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .followRedirects(HttpClient.Redirect.NEVER)
            .connectTimeout(LIMIT)
            .build();
    try (Subscription subscription = chronicle.log().subscribe(false)) {
      while (!chronicle.status().state().terminal()) {
        if (chronicle.next()) {
          announce(client);
        } else if (!subscription.awaitNews(LOOK_FOR_REMOVAL) && webhook.get().isEmpty()) {
          return;
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (Refusal | UncheckedIOException e) {
      LOG.log(
          Level.WARNING,
          "Push notifications of {0} have stopped: {1}",
          chronicle.tag().sessionId(),
          e.getMessage());
    } finally {
      client.shutdownNow();
    }
  }

  /** Once a webhook has failed, it gets only the updates at which the task stops. */
  private void announce(HttpClient client) throws InterruptedException {
    Optional<Dialect> dialect = webhook.get().map(Webhook::dialect);
    if (dialect.isEmpty() || (failing && chronicle.status().state().active())) {
      return;
    }
    failing = false;
    var encoder = new Encoder(dialect.get());
    for (Update update :
        dialect.get() == Dialect.V1
            ? results.updates(chronicle)
            : List.<Update>of(results.task(chronicle, 0, true))) {
      if (!(failing && update instanceof Update.ArtifactMade)) {
        failing = !deliver(client, encoder.result(update).toString());
      }
    }
  }

  private boolean deliver(HttpClient client, String body) throws InterruptedException {
    for (Duration pause : PAUSES) {
      Thread.sleep(pause);
      Optional<Webhook> hook = webhook.get();
      int status = hook.isEmpty() ? 200 : post(client, hook.get(), body);
      if (status / 100 == 2) {
        return true;
      }
      if (status != 0 && status != 408 && status != 429 && status < 500) {
        break;
      }
    }
    LOG.log(
        Level.WARNING, "A push notification of {0} was not delivered", chronicle.tag().sessionId());
    return false;
  }

  /** The status, or 0 if there was no answer. The body of the answer is not read. */
  private static int post(HttpClient client, Webhook hook, String body)
      throws InterruptedException {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(Card.address(hook.url()).orElseThrow())
            .timeout(LIMIT)
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(body));
    if (hook.token() != null) {
      request.header("X-A2A-Notification-Token", hook.token());
    }
    if (hook.scheme() != null && hook.credentials() != null) {
      request.header("Authorization", hook.scheme() + " " + hook.credentials());
    }
    try {
      HttpResponse<InputStream> response =
          client.send(request.build(), HttpResponse.BodyHandlers.ofInputStream());
      response.body().close();
      return response.statusCode();
    } catch (IOException e) {
      return 0;
    }
  }
}
