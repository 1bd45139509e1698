package dev.rallish.engine.runner;

import dev.rallish.contract.Budget;
import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.Session;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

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
    run.log().submit(limited(role, limit.get()));
    return true;
  }

  /** The limit of the holder's own engine, if it is at one. */
  Command.@Nullable Limited ownLimit() {
    Session session = run.log().session();
    Role role = session.plan().role(session.baton().holder());
    return run.tools()
        .cooldowns()
        .on(role, role.engine())
        .map(limit -> limited(role, limit))
        .orElse(null);
  }

  private Command.Limited limited(Role role, Cooldowns.Cooldown limit) {
    int now = run.log().session().baton().turn();
    waits = turn == now ? waits : 0;
    turn = now;
    Instant until = run.tools().cooldowns().firstReset(role).orElse(limit.until());
    return new Command.Limited(
        until,
        limit.detail(),
        waits < MAX_WAITS_PER_TURN
            && !until.isAfter(run.tools().clock().wall().plus(longestWait())));
  }

  /** Waits for a while, and lets the session go on if its limit has reset. */
  void await(Instant until) throws InterruptedException {
    Duration left = Duration.between(run.tools().clock().wall(), until);
    // If the clock has been put back, the next look at the limit finds it too far off.
    if (left.isPositive() && left.compareTo(longestWait()) <= 0) {
      run.watch().pause(left.compareTo(LOOK_AGAIN) < 0 ? left.plusMillis(1) : LOOK_AGAIN);
    } else {
      waits++;
      run.log().submit(new Command.LimitReset());
    }
  }

  private Duration longestWait() {
    return Budget.duration(run.tools().config().lastValid().waits().rateLimitMinutes());
  }
}
