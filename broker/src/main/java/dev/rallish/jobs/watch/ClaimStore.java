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
final class ClaimStore {
  private static final String REFS = "refs/rallish-claims/";

  private final Remote origin;
  private final boolean hasOrigin;
  private final String watcherId;
  private final Duration lease;
  private final Clock clock;
  private final Map<String, FetchedClaim> known = new ConcurrentHashMap<>();

  /** An unreadable claim may come from a newer version of rallish, so it is never taken over. */
  private record FetchedClaim(String commit, @Nullable Claim claim) {}

  /** Without an origin nobody else can be watching, so local refs are used. */
  ClaimStore(Remote origin, String watcherId, Duration lease, Clock clock) {
    this.clock = clock;
    this.origin = origin;
    this.hasOrigin = origin.url().isPresent();
    this.watcherId = watcherId;
    this.lease = lease;
  }

  void fetch() {
    String seen = hasOrigin ? "refs/rallish-claims-seen/" : REFS;
    if (hasOrigin) {
      origin.fetch(REFS + "*", seen + "*");
    }
    for (String line :
        origin
            .git()
            .run("for-each-ref", "--format=%(objectname) %(refname:lstrip=2) %(subject)", seen)
            .lines()
            .toList()) {
      String[] fields = line.split(" ", 3);
      known.put(fields[1], new FetchedClaim(fields[0], read(fields[2])));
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

  Optional<Claim> find(String key) {
    return Optional.ofNullable(known.get(key)).map(FetchedClaim::claim);
  }

  Optional<String> whyBlocked(WorkItem workItem) {
    return known.containsKey(workItem.key()) && find(workItem.key()).isEmpty()
        ? Optional.of("Its claim is in a format that this version cannot read.")
        : find(workItem.key())
            .flatMap(claim -> claim.whyBlocked(workItem, watcherId, clock.wall()));
  }

  Duration lease() {
    return lease;
  }

  /** False if another watcher was faster. */
  boolean take(WorkItem workItem) {
    Instant until = clock.wall().plus(lease);
    return put(
        workItem.key(),
        find(workItem.key())
            .map(claim -> claim.takenBy(watcherId, workItem, until))
            .orElseGet(() -> Claim.first(watcherId, workItem, until)));
  }

  /** False if another watcher has the claim now, or if it expires while origin is unreachable. */
  boolean renew(String key) {
    Claim claim = find(key).orElseThrow();
    try {
      return put(key, claim.renewed(clock.wall().plus(lease)));
    } catch (Refusal e) {
      // Give the claim up now if it would expire before the next attempt to renew it.
      return claim.until().isAfter(clock.wall().plus(lease.dividedBy(3)));
    }
  }

  void end(String key, Claim.Status how) {
    var _ = put(key, find(key).orElseThrow().ended(how, clock.wall()));
  }

  /** Deletes the claim, unless somebody holds it. */
  void deleteUnlessHeld(String key) {
    if (find(key)
        .filter(claim -> claim.state() != Claim.Status.HELD || claim.until().isBefore(clock.wall()))
        .isPresent()) {
      var _ = compareAndSwap(key, "");
    }
  }

  private boolean put(String key, Claim claim) {
    Git git = origin.git().asRallish();
    String commit =
        Commits.create(git, git.runWithInput("", "mktree"), List.of(), Json.write(claim));
    boolean won = compareAndSwap(key, commit);
    if (won) {
      known.put(key, new FetchedClaim(commit, claim));
    }
    return won;
  }

  private boolean compareAndSwap(String key, String commit) {
    String expected = Optional.ofNullable(known.get(key)).map(FetchedClaim::commit).orElse("");
    return hasOrigin
        ? origin.compareAndSet(REFS + key, expected, commit)
        : (commit.isEmpty()
                ? origin.git().tryRun("update-ref", "-d", REFS + key, expected)
                : origin.git().tryRun("update-ref", REFS + key, commit, expected))
            .isPresent();
  }
}
