package dev.rallish.engine.runner;

import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.Session;
import java.util.Optional;

/** A budget that several sessions share. Any thread may ask. */
public interface Pool {
  /** Notes what the session has spent, and says why it may spend no more. */
  Optional<Command.Stop> spent(Session session);

  /** As {@link #spent}, and otherwise sets one of the turns aside for the session's next. */
  Optional<Command.Stop> reserveTurn(Session session);
}
