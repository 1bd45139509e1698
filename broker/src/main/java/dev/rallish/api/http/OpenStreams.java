package dev.rallish.api.http;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.config.ConfigFile;
import dev.rallish.platform.text.Words;
import java.util.concurrent.atomic.AtomicInteger;

/** Counts the open streams on all routes and listeners, and refuses a new stream at the limit. */
final class OpenStreams {
  private final ConfigFile config;
  private final AtomicInteger open = new AtomicInteger();

  /** Held while a stream is open. */
  interface Slot extends AutoCloseable {
    @Override
    void close();
  }

  OpenStreams(ConfigFile config) {
    this.config = config;
  }

  Slot acquire() {
    int limit = config.lastValid().limits().streams();
    if (open.incrementAndGet() > limit) {
      open.decrementAndGet();
      throw new Refusal(
          Refusal.Kind.BUSY,
          "the daemon has " + Words.count(limit, "stream") + " open, which is its limit",
          "Close a stream, or raise the limit with: rallish config set limits.streams N");
    }
    return open::decrementAndGet;
  }
}
