package dev.rallish.jobs.watch;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What all watchers know of one item. It is the message of a commit on origin.
 *
 * @param v the format
 * @param until when a lease runs out
 * @param attempts since a collaborator last asked for something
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

  /** How its last attempt stands. */
  enum Standing {
    HELD,
    DONE,
    /** Another try would only spend more. */
    STUCK,
    FAILED,
    /** It was put back, through no fault of its own. */
    FREE
  }

  static Claim first(String holder, Lead lead, Instant until) {
    return new Claim(FORMAT, holder, Standing.HELD, until, 1, lead.askedAt(), lead.head());
  }

  /** Whether the lead is one that has been dealt with, so that there is nothing to say of it. */
  boolean settles(Lead lead) {
    return state == Standing.DONE && !lead.askedAt().isAfter(askedAt) && lead.head() == null;
  }

  /** Why this watcher may not take the lead. */
  Optional<String> bars(Lead lead, String me, Instant now) {
    if (state == Standing.HELD && !holder.equals(me) && until.isAfter(now)) {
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

  Claim takenBy(String me, Lead lead, Instant leaseEnd) {
    return lead.askedAt().isAfter(askedAt)
        ? first(me, lead, leaseEnd)
        : new Claim(FORMAT, me, Standing.HELD, leaseEnd, attempts + 1, askedAt, lead.head());
  }

  Claim renewed(Instant leaseEnd) {
    return new Claim(v, holder, state, leaseEnd, attempts, askedAt, head);
  }

  Claim ended(Standing how, Instant now) {
    return new Claim(
        v, holder, how, now, how == Standing.FREE ? attempts - 1 : attempts, askedAt, head);
  }
}
