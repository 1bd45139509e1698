package dev.rallish.runner;

import dev.rallish.contract.Budget;
import dev.rallish.session.Command;
import dev.rallish.session.Role;
import dev.rallish.session.Session;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * Keeps a session off an engine that is at its vendor's limit. Only the driver's thread calls it.
 */
final class Limiter {
  /** So that a vendor whose reset keeps slipping cannot hold one turn for ever. */
  private static final int MAX_WAITS_PER_TURN = 5;

  /** The reset is by the wall clock, which runs on while a laptop sleeps. */
  private static final Duration LOOK_AGAIN = Duration.ofSeconds(30);

  private final Run run;
  private int turn;
  private int waits;

  Limiter(Run run) {
    this.run = run;
  }

  /**
   * If the holder's engine is at its limit, has the session fall back, wait or fail, and says so.
   */
  boolean diverts() {
    Session session = run.log().session();
    Role role = session.plan().role(session.baton().holder());
    Optional<Cooldowns.Cooldown> limit =
        run.tools().cooldowns().on(role, session.engine(role.id()));
    if (limit.isEmpty()) {
      return false;
    }
    waits = turn == session.baton().turn() ? waits : 0;
    turn = session.baton().turn();
    Instant until = run.tools().cooldowns().firstReset(role).orElse(limit.get().until());
    boolean mayWait =
        waits < MAX_WAITS_PER_TURN
            && !until.isAfter(
                Instant.now()
                    .plus(
                        Budget.duration(
                            run.tools().config().lastValid().waits().rateLimitMinutes())));
    if (run.log().submit(new Command.Limited(until, limit.get().detail(), mayWait)).hold()
        != null) {
      waits++;
    }
    return true;
  }

  /** Waits for a while, and lets the session go on if its limit has reset. */
  void await(Instant until) throws InterruptedException {
    Duration left = Duration.between(Instant.now(), until);
    if (left.isPositive()) {
      run.watch().pause(left.compareTo(LOOK_AGAIN) < 0 ? left.plusMillis(1) : LOOK_AGAIN);
    } else {
      run.log().submit(new Command.LimitReset());
    }
  }
}
