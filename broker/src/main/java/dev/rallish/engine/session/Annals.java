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
public record Annals(
    Instant createdAt,
    Instant updatedAt,
    Instant heldSince,
    @Nullable String forkedFrom,
    Map<String, String> artifacts,
    @Nullable Integer rewoundTo,
    boolean granted) {
  Annals at(Instant now) {
    return new Annals(createdAt, now, heldSince, forkedFrom, artifacts, rewoundTo, granted);
  }

  /**
   * A session that waited for ceremonies gets a creation time after them, so that lists show it
   * after them.
   */
  Annals begun() {
    return new Annals(updatedAt, updatedAt, updatedAt, forkedFrom, artifacts, rewoundTo, granted);
  }

  Annals handedOver() {
    return new Annals(createdAt, updatedAt, updatedAt, forkedFrom, artifacts, rewoundTo, granted);
  }

  Annals rewound(@Nullable Integer to) {
    return new Annals(createdAt, updatedAt, heldSince, forkedFrom, artifacts, to, granted);
  }

  Annals withArtifacts(Map<String, String> more) {
    var all = new HashMap<>(artifacts);
    all.putAll(more);
    return new Annals(
        createdAt, updatedAt, heldSince, forkedFrom, Map.copyOf(all), rewoundTo, granted);
  }

  Annals answered(boolean answer) {
    return new Annals(createdAt, updatedAt, heldSince, forkedFrom, artifacts, rewoundTo, answer);
  }
}
