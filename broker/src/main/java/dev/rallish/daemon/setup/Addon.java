package dev.rallish.daemon.setup;

/**
 * A preset, skill or MCP registration that can be installed.
 *
 * @param name the argument for {@code rallish add}
 * @param path the file that contains it
 */
public record Addon(String name, Kind kind, String description, String path, InstallState state) {
  /** The kinds, in the order in which they are listed. */
  public enum Kind {
    PRESET,
    SKILL,
    MCP
  }

  /** Whether it is installed. ADDED and UPDATED are results of adding it. */
  public enum InstallState {
    ABSENT,
    PRESENT,
    /** Written by an earlier rallish and not edited, so it may be replaced without asking. */
    OUTDATED,
    /** Changed by the user, so it is replaced only by force. */
    EDITED,
    ADDED,
    UPDATED
  }

  Addon withState(InstallState next) {
    return new Addon(name, kind, description, path, next);
  }
}
