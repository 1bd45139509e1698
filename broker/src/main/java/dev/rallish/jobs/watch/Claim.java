package dev.rallish.jobs.watch;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The state of one work item that all watchers share. It is stored as the message of a commit on
 * origin.
 *
 * @param v the format version
 * @param until when the lease expires
 * @param attempts the number of attempts since a collaborator last asked for something
 */
record Claim(
    int v,
    String holder,
    Standing state,
    Instant until,
    int attempts,
    Instant askedAt,
    @Nullable String head) {
  static final int FORMAT = 1;
  static final int MAX_ATTEMPTS = 3;

  Claim {
    requireNonNull(holder);
    requireNonNull(state);
    requireNonNull(until);
    requireNonNull(askedAt);
  }

  /** The status of the last attempt. */
  enum Standing {
    HELD,
    DONE,
    /** Needs a person: another attempt would only add cost. */
    STUCK,
    FAILED,
    /** Released for a reason outside the item, so the attempt does not count. */
    FREE
  }

  static Claim first(String holder, Lead lead, Instant until) {
    return new Claim(FORMAT, holder, Standing.HELD, until, 1, lead.askedAt(), lead.head());
  }

  /** Whether the item is already done, so that the round does not need to report it. */
  boolean settles(Lead lead) {
    return state == Standing.DONE && !lead.askedAt().isAfter(askedAt) && lead.head() == null;
  }

  /** Why this watcher may not take the item, or empty if it may. */
  Optional<String> bars(Lead lead, String watcherId, Instant now) {
    if (state == Standing.HELD && !holder.equals(watcherId) && until.isAfter(now)) {
      return Optional.of("Another watcher has it.");
    }
    if (lead.askedAt().isAfter(askedAt)) {
      return Optional.empty();
    }
    if ((state == Standing.DONE || state == Standing.STUCK)
        && (lead.head() == null || lead.head().equals(head))) {
      return Optional.of(
          state == Standing.DONE ? "It has been worked on." : "It waits for a person.");
    }
    return attempts >= MAX_ATTEMPTS
        ? Optional.of("It was tried " + attempts + " times, and waits for a person.")
        : Optional.empty();
  }

  Claim takenBy(String watcherId, Lead lead, Instant leaseEnd) {
    return lead.askedAt().isAfter(askedAt)
        ? first(watcherId, lead, leaseEnd)
        : new Claim(FORMAT, watcherId, Standing.HELD, leaseEnd, attempts + 1, askedAt, lead.head());
  }

  Claim renewed(Instant leaseEnd) {
    return new Claim(v, holder, state, leaseEnd, attempts, askedAt, head);
  }

  Claim ended(Standing status, Instant now) {
    return new Claim(
        v, holder, status, now, status == Standing.FREE ? attempts - 1 : attempts, askedAt, head);
  }
}
