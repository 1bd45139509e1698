package dev.rallish.engine.runner;

import dev.rallish.engine.session.Session;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.Optional;

/** The caps on cost that all sessions share. Thread-safe. */
public interface Caps {
  /** Why this session may spend no more, and what to do about it. */
  Optional<String> reached(Session session);

  /** The smallest amount that is left under any cap, if a cap is set. */
  Optional<BigDecimal> left(Session session);

  /** What the session has cost at today's prices, as far as that is known. */
  BigDecimal knownCost(Session session);

  /** A model that the session used and that still has no price. */
  Optional<String> unpriced(Session session);

  /** Why no new session in this repository could spend anything. */
  Optional<String> reachedIn(Path project);
}
