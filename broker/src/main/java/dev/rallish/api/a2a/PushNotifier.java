package dev.rallish.api.a2a;

import dev.rallish.adapters.a2a.wire.Dialect;
import dev.rallish.adapters.a2a.wire.Encoder;
import dev.rallish.adapters.a2a.wire.Update;
import dev.rallish.contract.Refusal;
import dev.rallish.engine.store.Subscription;
import dev.rallish.platform.webhook.WebhookSender;
import java.io.UncheckedIOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Posts one task's updates to one webhook, in order. It only reads the log, so it never delays the
 * session.
 */
final class PushNotifier {
  private static final Logger LOG = System.getLogger(PushNotifier.class.getName());
  private static final Duration TIMEOUT = Duration.ofSeconds(10);
  private static final List<Duration> RETRY_DELAYS =
      Stream.of(500, 2_000, 8_000).map(Duration::ofMillis).toList();
  private static final Duration REMOVAL_CHECK_INTERVAL = Duration.ofHours(1);

  private final TaskProjection projection;
  private final TaskResults results;
  private final Supplier<Optional<Webhook>> webhook;
  private boolean failing;

  /**
   * Creates a notifier.
   *
   * @param webhook supplies the current webhook, or empty once it is deleted or its host is no
   *     longer allowed
   */
  PushNotifier(
      TaskProjection projection, TaskResults results, Supplier<Optional<Webhook>> webhook) {
    this.projection = projection;
    this.results = results;
    this.webhook = webhook;
  }

  /** Returns once the task is terminal, or the thread is interrupted. */
  void run() {
    try (var sender = new WebhookSender(TIMEOUT, RETRY_DELAYS);
        Subscription subscription = projection.log().subscribe(false)) {
      while (!projection.status().state().terminal()) {
        if (projection.next()) {
          sendUpdates(sender);
        } else if (!subscription.awaitChange(REMOVAL_CHECK_INTERVAL) && webhook.get().isEmpty()) {
          return;
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (Refusal | UncheckedIOException e) {
      LOG.log(
          Level.WARNING,
          "Push notifications of {0} have stopped: {1}",
          projection.identity().sessionId(),
          e.getMessage());
    }
  }

  /** After a delivery fails, the webhook gets only the updates that say the task has stopped. */
  private void sendUpdates(WebhookSender sender) throws InterruptedException {
    Optional<Dialect> dialect = webhook.get().map(Webhook::dialect);
    if (dialect.isEmpty() || (failing && projection.status().state().active())) {
      return;
    }
    failing = false;
    var encoder = new Encoder(dialect.get());
    for (Update update :
        dialect.get() == Dialect.V1
            ? results.updates(projection)
            : List.<Update>of(results.task(projection, 0, true))) {
      if (!(failing && update instanceof Update.ArtifactMade)) {
        failing = !deliver(sender, encoder.result(update).toString());
      }
    }
  }

  private boolean deliver(WebhookSender sender, String body) throws InterruptedException {
    Optional<String> failure = sender.send(() -> webhook.get().map(Webhook::target), body);
    if (failure.isPresent()) {
      LOG.log(
          Level.WARNING,
          "A push notification of {0} was not delivered",
          projection.identity().sessionId());
    }
    return failure.isEmpty();
  }
}
