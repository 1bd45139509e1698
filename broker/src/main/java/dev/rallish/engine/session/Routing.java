package dev.rallish.engine.session;

/** How the next holder is picked. */
public enum Routing {
  HANDOFF_THEN_ROUND_ROBIN,
  /** Ignores hand-offs. */
  ROUND_ROBIN
}
