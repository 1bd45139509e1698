package dev.rallish.repo.team.files;

/**
 * Somebody on a team.
 *
 * @param charterFile from the folder of their quarters' team
 */
public record Member(
    String name, String role, Kind kind, boolean active, Quarters quarters, String charterFile) {

  /** What a member is. */
  public enum Kind {
    AGENT,
    /** Takes a live seat. */
    HUMAN,
    /** One of the user's personal members, who can only read. */
    ADVISER,
    /** Squad's Scribe and Ralph, whose jobs the broker does itself. */
    CLERK
  }

  public boolean is(String written) {
    return Names.key(name).equals(Names.key(written));
  }

  /** Whether work can be routed to them. */
  public boolean available() {
    return active && (kind == Kind.AGENT || kind == Kind.HUMAN);
  }

  public Charter charter() {
    return Charter.in(quarters.folder(), charterFile);
  }
}
