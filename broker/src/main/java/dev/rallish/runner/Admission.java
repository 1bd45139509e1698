package dev.rallish.runner;

import dev.rallish.config.Config;
import dev.rallish.config.ConfigFile;
import dev.rallish.contract.Refusal;
import dev.rallish.text.Words;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;

/** The cap on sessions that queue, and the line behind it. First come, first served. */
final class Admission {
  private final ConfigFile config;
  private final Deque<Ticket> waiting = new ArrayDeque<>();
  private int running;

  /** One session's place. Closing it gives the place up. */
  final class Ticket implements AutoCloseable {
    private final CompletableFuture<Void> admitted = new CompletableFuture<>();

    boolean admitted() {
      return admitted.isDone();
    }

    void whenAdmitted(Runnable action) {
      var _ = admitted.thenRun(action);
    }

    @Override
    public void close() {
      leave(this);
    }
  }

  Admission(ConfigFile config) {
    this.config = config;
  }

  /**
   * Joins the line.
   *
   * @param acceptedBefore whether it had a place before a restart, and so may not be refused
   */
  synchronized Ticket enter(boolean acceptedBefore) {
    Config.A2a limits = config.lastValid().a2a();
    admit(limits);
    if (!acceptedBefore && running >= limits.maxRunning() && waiting.size() >= limits.maxQueued()) {
      throw new Refusal(
          Refusal.Kind.BUSY,
          Words.count(running, "task")
              + " running and "
              + waiting.size()
              + " waiting are all that this agent takes",
          "Try again later.");
    }
    var ticket = new Ticket();
    waiting.add(ticket);
    admit(limits);
    return ticket;
  }

  private synchronized void leave(Ticket ticket) {
    if (!waiting.remove(ticket)) {
      running--;
    }
    admit(config.lastValid().a2a());
  }

  private void admit(Config.A2a limits) {
    while (running < limits.maxRunning() && !waiting.isEmpty()) {
      running++;
      waiting.remove().admitted.complete(null);
    }
  }
}
