package dev.rallish.engine.session;

import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Facts about a session that the rules in this package do not depend on.
 *
 * @param artifacts fingerprints of the files that test runs made, which trees leave out
 * @param rewoundTo the turn whose files a person has restored since the session last ran
 * @param granted whether the latest hold ended with permission to continue
 */
public record SessionMetadata(
    Instant createdAt,
    Instant updatedAt,
    Instant heldSince,
    @Nullable String forkedFrom,
    Map<String, String> artifacts,
    @Nullable Integer rewoundTo,
    boolean granted) {
  SessionMetadata at(Instant now) {
    return new SessionMetadata(
        createdAt, now, heldSince, forkedFrom, artifacts, rewoundTo, granted);
  }

  /**
   * A session that waited for ceremonies gets a creation time after them, so that lists show it
   * after them.
   */
  SessionMetadata begun() {
    return new SessionMetadata(
        updatedAt, updatedAt, updatedAt, forkedFrom, artifacts, rewoundTo, granted);
  }

  SessionMetadata handedOver() {
    return new SessionMetadata(
        createdAt, updatedAt, updatedAt, forkedFrom, artifacts, rewoundTo, granted);
  }

  SessionMetadata rewound(@Nullable Integer to) {
    return new SessionMetadata(createdAt, updatedAt, heldSince, forkedFrom, artifacts, to, granted);
  }

  SessionMetadata withArtifacts(Map<String, String> more) {
    var all = new HashMap<>(artifacts);
    all.putAll(more);
    return new SessionMetadata(
        createdAt, updatedAt, heldSince, forkedFrom, Map.copyOf(all), rewoundTo, granted);
  }

  SessionMetadata answered(boolean answer) {
    return new SessionMetadata(
        createdAt, updatedAt, heldSince, forkedFrom, artifacts, rewoundTo, answer);
  }
}
