package dev.rallish.engine.runner;

import dev.rallish.engine.session.Session;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.Optional;

/** The caps on cost that all sessions share. Any thread may ask. */
public interface Caps {
  /** Why this session may spend no more, and what to do about it. */
  Optional<String> reached(Session session);

  /** The least that is left under any cap, if one is set. */
  Optional<BigDecimal> left(Session session);

  /** What the session has cost at today's prices, as far as that is known. */
  BigDecimal knownCost(Session session);

  /** A model of the session's that still has no price. */
  Optional<String> unpriced(Session session);

  /** Why no new session in this repository could spend anything. */
  Optional<String> reachedIn(Path project);
}
