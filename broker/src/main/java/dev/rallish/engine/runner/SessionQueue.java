package dev.rallish.engine.runner;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.config.Config;
import dev.rallish.platform.config.ConfigFile;
import dev.rallish.platform.text.Words;
import java.util.ArrayDeque;
import java.util.Deque;

/** Limits how many queued sessions run at once. The others wait, first come, first served. */
final class SessionQueue {
  private final ConfigFile config;
  private final Deque<Ticket> waiting = new ArrayDeque<>();
  private int running;

  /** One session's place in the queue. Closing the ticket releases the place. */
  final class Ticket implements AutoCloseable {
    private volatile boolean admitted;
    private volatile Runnable whenAdmitted = () -> {};

    boolean admitted() {
      return admitted;
    }

    void whenAdmitted(Runnable action) {
      whenAdmitted = action;
    }

    /** Whether the session may run. A closed ticket joins the queue again. */
    boolean claim() {
      return admitted || enqueue(this);
    }

    @Override
    public void close() {
      leave(this);
    }
  }

  SessionQueue(ConfigFile config) {
    this.config = config;
  }

  /**
   * Joins the queue.
   *
   * @param acceptedBefore whether the session was accepted before a restart, and so must not be
   *     refused
   */
  synchronized Ticket enter(boolean acceptedBefore) {
    Config.A2a limits = config.lastValid().a2a();
    admit(limits);
    if (!acceptedBefore && running >= limits.maxRunning() && waiting.size() >= limits.maxQueued()) {
      throw new Refusal(
          Refusal.Kind.BUSY,
          "the queue is full: "
              + Words.count(running, "task")
              + " running and "
              + waiting.size()
              + " waiting",
          "Try again later.");
    }
    var ticket = new Ticket();
    enqueue(ticket);
    return ticket;
  }

  private synchronized boolean enqueue(Ticket ticket) {
    if (!ticket.admitted && !waiting.contains(ticket)) {
      waiting.add(ticket);
    }
    admit(config.lastValid().a2a());
    return ticket.admitted;
  }

  private synchronized void leave(Ticket ticket) {
    waiting.remove(ticket);
    if (ticket.admitted) {
      ticket.admitted = false;
      running--;
    }
    admit(config.lastValid().a2a());
  }

  private void admit(Config.A2a limits) {
    while (running < limits.maxRunning() && !waiting.isEmpty()) {
      running++;
      Ticket next = waiting.remove();
      next.admitted = true;
      next.whenAdmitted.run();
    }
  }
}
