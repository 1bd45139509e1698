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
    Status state,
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
  enum Status {
    HELD,
    DONE,
    /** Needs a person: another attempt would only add cost. */
    STUCK,
    FAILED,
    /** Released for a reason outside the item, so the attempt does not count. */
    FREE
  }

  static Claim first(String holder, WorkItem workItem, Instant until) {
    return new Claim(FORMAT, holder, Status.HELD, until, 1, workItem.askedAt(), workItem.head());
  }

  /** Whether the item is already done, so that the round does not need to report it. */
  boolean isDoneWith(WorkItem workItem) {
    return state == Status.DONE && !workItem.askedAt().isAfter(askedAt) && workItem.head() == null;
  }

  /** Why this watcher may not take the item, or empty if it may. */
  Optional<String> whyBlocked(WorkItem workItem, String watcherId, Instant now) {
    if (state == Status.HELD && !holder.equals(watcherId) && until.isAfter(now)) {
      return Optional.of("Another watcher has it.");
    }
    if (workItem.askedAt().isAfter(askedAt)) {
      return Optional.empty();
    }
    if ((state == Status.DONE || state == Status.STUCK)
        && (workItem.head() == null || workItem.head().equals(head))) {
      return Optional.of(
          state == Status.DONE ? "It has been worked on." : "It waits for a person.");
    }
    return attempts >= MAX_ATTEMPTS
        ? Optional.of("It was tried " + attempts + " times, and waits for a person.")
        : Optional.empty();
  }

  Claim takenBy(String watcherId, WorkItem workItem, Instant leaseEnd) {
    return workItem.askedAt().isAfter(askedAt)
        ? first(watcherId, workItem, leaseEnd)
        : new Claim(
            FORMAT, watcherId, Status.HELD, leaseEnd, attempts + 1, askedAt, workItem.head());
  }

  Claim renewed(Instant leaseEnd) {
    return new Claim(v, holder, state, leaseEnd, attempts, askedAt, head);
  }

  Claim ended(Status status, Instant now) {
    return new Claim(
        v, holder, status, now, status == Status.FREE ? attempts - 1 : attempts, askedAt, head);
  }
}
