package dev.rallish.engine.session;

/** The ways in which a session is stopped from outside. */
public enum StopCause {
  /** Stops the session permanently. */
  CANCEL,
  /** Stops the session permanently. This counts as a success if the session has no goals. */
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
