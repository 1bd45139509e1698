package dev.rallish.adapters.a2a;

import java.net.URI;
import org.jspecify.annotations.Nullable;

/** Why a peer gave no answer, in words for the user. */
public final class PeerTrouble extends Exception {
  private final Kind kind;

  /** What the caller may do about it. */
  public enum Kind {
    /** The connection failed or was lost, so asking again may work. */
    UNREACHABLE,
    UNAUTHORIZED,
    RATE_LIMITED,
    /** The peer does not know the method or the version. */
    WRONG_DIALECT,
    /** The peer does not know the task, or refuses this operation on it. */
    REFUSED,
    OTHER
  }

  PeerTrouble(Kind kind, String message) {
    super(message, null, false, false);
    this.kind = kind;
  }

  static PeerTrouble malformed(URI peer, @Nullable String why) {
    return new PeerTrouble(Kind.OTHER, peer + " did not send a valid A2A reply: " + why);
  }

  public Kind kind() {
    return kind;
  }
}
