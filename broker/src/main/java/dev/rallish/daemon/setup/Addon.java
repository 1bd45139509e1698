package dev.rallish.daemon.setup;

/**
 * Something that can be set up.
 *
 * @param name what {@code rallish add} takes
 * @param path the file that holds it
 */
public record Addon(String name, Kind kind, String description, String path, Standing state) {
  /** The kinds, in the order in which they are listed. */
  public enum Kind {
    PRESET,
    SKILL,
    MCP
  }

  /** How it stands. The last two are results of adding. */
  public enum Standing {
    ABSENT,
    PRESENT,
    /** As an earlier rallish left it, so it may be replaced unasked. */
    OUTDATED,
    /** Changed by the user, so it is replaced only by force. */
    EDITED,
    ADDED,
    UPDATED
  }

  Addon now(Standing next) {
    return new Addon(name, kind, description, path, next);
  }
}
