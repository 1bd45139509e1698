package dev.rallish.session;

import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What is kept for the record, and decides nothing here.
 *
 * @param artifacts fingerprints of the files that test runs made, which trees leave out
 * @param rewoundTo the turn whose files a person has put back since the session last ran
 */
public record Annals(
    Instant createdAt,
    Instant updatedAt,
    Instant heldSince,
    @Nullable String forkedFrom,
    Map<String, String> artifacts,
    @Nullable Integer rewoundTo) {
  Annals at(Instant now) {
    return new Annals(createdAt, now, heldSince, forkedFrom, artifacts, rewoundTo);
  }

  Annals handedOver() {
    return new Annals(createdAt, updatedAt, updatedAt, forkedFrom, artifacts, rewoundTo);
  }

  Annals rewound(@Nullable Integer to) {
    return new Annals(createdAt, updatedAt, heldSince, forkedFrom, artifacts, to);
  }

  Annals withArtifacts(Map<String, String> more) {
    var all = new HashMap<>(artifacts);
    all.putAll(more);
    return new Annals(createdAt, updatedAt, heldSince, forkedFrom, Map.copyOf(all), rewoundTo);
  }
}
