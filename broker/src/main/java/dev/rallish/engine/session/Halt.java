package dev.rallish.engine.session;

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
  /** By a cap on cost that it shares with other sessions. The next three are such caps too. */
  CAP_REACHED,
  OUT_OF_TOKENS,
  OUT_OF_TURNS,
  OUT_OF_TIME,
  BROKER_ERROR
}
