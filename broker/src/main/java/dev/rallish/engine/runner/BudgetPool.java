package dev.rallish.engine.runner;

import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.Session;
import java.util.Optional;

/** A budget that several sessions share. Thread-safe. */
public interface BudgetPool {
  /**
   * Records what the session has spent. Returns a stop command if the session may spend no more.
   */
  Optional<Command.Stop> recordSpending(Session session);

  /**
   * Like {@link #recordSpending}, but also reserves one turn for the session if it may continue.
   */
  Optional<Command.Stop> reserveTurn(Session session);
}
