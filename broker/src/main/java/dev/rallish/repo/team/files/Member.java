package dev.rallish.repo.team.files;

/**
 * A member of a team.
 *
 * @param charterFile relative to the team folder that contains the member's folder
 */
public record Member(
    String name,
    String role,
    Kind kind,
    boolean active,
    MemberFolder memberFolder,
    String charterFile) {

  /** The kind of member. */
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
    return Charter.in(memberFolder.teamFolder(), charterFile);
  }
}
