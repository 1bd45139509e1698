package dev.rallish.session;

/** The ways in which a session is stopped from outside. */
public enum Halt {
  /** For good. */
  CANCEL,
  /** For good, and as a success where there is no goal to miss. */
  END,
  /** By a person who may resume it. */
  INTERRUPT,
  DAEMON_STOPPED,
  /** Before its first turn, because an agent is missing. */
  CANNOT_START,
  /** By a cap that all sessions share. */
  CAP_REACHED,
  BROKER_ERROR
}
