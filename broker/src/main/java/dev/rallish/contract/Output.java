package dev.rallish.contract;

/**
 * The {@code output} event: a piece of an agent's output. It is not part of the session's state, so
 * a new listener gets only the latest piece.
 */
public record Output(int turn, String role, Kind kind, String text) {

  /** Prose, or a tool call. */
  public enum Kind {
    TEXT,
    TOOL
  }
}
