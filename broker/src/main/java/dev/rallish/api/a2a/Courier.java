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
final class Courier {
  private static final Logger LOG = System.getLogger(Courier.class.getName());
  private static final Duration LIMIT = Duration.ofSeconds(10);
  private static final List<Duration> RETRY_DELAYS =
      Stream.of(500, 2_000, 8_000).map(Duration::ofMillis).toList();
  private static final Duration LOOK_FOR_REMOVAL = Duration.ofHours(1);

  private final Chronicle chronicle;
  private final Results results;
  private final Supplier<Optional<Webhook>> webhook;
  private boolean failing;

  /**
   * Creates a notifier.
   *
   * @param webhook supplies the current webhook, or empty once it is deleted or its host is no
   *     longer allowed
   */
  Courier(Chronicle chronicle, Results results, Supplier<Optional<Webhook>> webhook) {
    this.chronicle = chronicle;
    this.results = results;
    this.webhook = webhook;
  }

  /** Returns once the task is terminal, or the thread is interrupted. */
  void run() {
    try (var sender = new WebhookSender(LIMIT, RETRY_DELAYS);
        Subscription subscription = chronicle.log().subscribe(false)) {
      while (!chronicle.status().state().terminal()) {
        if (chronicle.next()) {
          announce(sender);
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
    }
  }

  /** After a delivery fails, the webhook gets only the updates that say the task has stopped. */
  private void announce(WebhookSender sender) throws InterruptedException {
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
          chronicle.tag().sessionId());
    }
    return failure.isEmpty();
  }
}
