package dev.rallish.api.http;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.config.ConfigFile;
import dev.rallish.platform.text.Words;
import java.util.concurrent.atomic.AtomicInteger;

/** Counts the streams that are open, on all routes and listeners, and refuses one too many. */
final class OpenStreams {
  private final ConfigFile config;
  private final AtomicInteger open = new AtomicInteger();

  /** One stream's place. */
  interface Place extends AutoCloseable {
    @Override
    void close();
  }

  OpenStreams(ConfigFile config) {
    this.config = config;
  }

  Place enter() {
    int most = config.lastValid().limits().streams();
    if (open.incrementAndGet() > most) {
      open.decrementAndGet();
      throw new Refusal(
          Refusal.Kind.BUSY,
          "the daemon has " + Words.count(most, "stream") + " open, which is its limit",
          "Close one, or raise it with: rallish config set limits.streams N");
    }
    return open::decrementAndGet;
  }
}
