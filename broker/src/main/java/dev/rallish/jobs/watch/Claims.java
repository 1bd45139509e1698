package dev.rallish.jobs.watch;

import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.engine.store.Clock;
import dev.rallish.platform.git.Commits;
import dev.rallish.platform.git.Git;
import dev.rallish.platform.git.Remote;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The claims on origin, as of one fetch. Each change is a push that succeeds only if nobody else
 * has changed that claim.
 */
final class Claims {
  private static final String REFS = "refs/rallish-claims/";

  private final Remote origin;
  private final boolean shared;
  private final String me;
  private final Duration lease;
  private final Clock clock;
  private final Map<String, Known> known = new ConcurrentHashMap<>();

  /** An unreadable claim may come from a newer version of rallish, so it is never taken over. */
  private record Known(String commit, @Nullable Claim claim) {}

  /** Without an origin nobody else can be watching, so local refs are used. */
  Claims(Remote origin, String me, Duration lease, Clock clock) {
    this.clock = clock;
    this.origin = origin;
    this.shared = origin.url().isPresent();
    this.me = me;
    this.lease = lease;
  }

  void fetch() {
    String seen = shared ? "refs/rallish-claims-seen/" : REFS;
    if (shared) {
      origin.fetch(REFS + "*", seen + "*");
    }
    for (String line :
        origin
            .git()
            .run("for-each-ref", "--format=%(objectname) %(refname:lstrip=2) %(subject)", seen)
            .lines()
            .toList()) {
      String[] fields = line.split(" ", 3);
      known.put(fields[1], new Known(fields[0], read(fields[2])));
    }
  }

  private static @Nullable Claim read(String json) {
    try {
      return Optional.ofNullable(Json.read(json, Claim.class))
          .filter(claim -> claim.v() == Claim.FORMAT)
          .orElse(null);
    } catch (UncheckedIOException e) {
      return null;
    }
  }

  Set<String> keys() {
    return Set.copyOf(known.keySet());
  }

  Optional<Claim> of(String key) {
    return Optional.ofNullable(known.get(key)).map(Known::claim);
  }

  Optional<String> bar(Lead lead) {
    return known.containsKey(lead.key()) && of(lead.key()).isEmpty()
        ? Optional.of("Its claim is in a format that this version cannot read.")
        : of(lead.key()).flatMap(claim -> claim.bars(lead, me, clock.wall()));
  }

  Duration lease() {
    return lease;
  }

  /** False if another watcher was faster. */
  boolean take(Lead lead) {
    Instant until = clock.wall().plus(lease);
    return put(
        lead.key(),
        of(lead.key())
            .map(claim -> claim.takenBy(me, lead, until))
            .orElseGet(() -> Claim.first(me, lead, until)));
  }

  /** False if another watcher has the claim now, or if it expires while origin is unreachable. */
  boolean renew(String key) {
    Claim claim = of(key).orElseThrow();
    try {
      return put(key, claim.renewed(clock.wall().plus(lease)));
    } catch (Refusal e) {
      // Give the claim up now if it would expire before the next attempt to renew it.
      return claim.until().isAfter(clock.wall().plus(lease.dividedBy(3)));
    }
  }

  void end(String key, Claim.Standing how) {
    var _ = put(key, of(key).orElseThrow().ended(how, clock.wall()));
  }

  /** Deletes the claim, unless somebody holds it. */
  void forget(String key) {
    if (of(key)
        .filter(
            claim -> claim.state() != Claim.Standing.HELD || claim.until().isBefore(clock.wall()))
        .isPresent()) {
      var _ = swap(key, "");
    }
  }

  private boolean put(String key, Claim claim) {
    Git git = origin.git().asRallish();
    String commit = Commits.create(git, git.feed("", "mktree"), List.of(), Json.write(claim));
    boolean won = swap(key, commit);
    if (won) {
      known.put(key, new Known(commit, claim));
    }
    return won;
  }

  private boolean swap(String key, String commit) {
    String expected = Optional.ofNullable(known.get(key)).map(Known::commit).orElse("");
    return shared
        ? origin.swap(REFS + key, expected, commit)
        : (commit.isEmpty()
                ? origin.git().ask("update-ref", "-d", REFS + key, expected)
                : origin.git().ask("update-ref", REFS + key, commit, expected))
            .isPresent();
  }
}
