package dev.rallish.contract;

/**
 * The {@code output} event: a piece of what an agent does. It is not state: a new listener gets
 * only the latest.
 */
public record Output(int turn, String role, Kind kind, String text) {

  /** Prose, or a tool call. */
  public enum Kind {
    TEXT,
    TOOL
  }
}
