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
 * Keeps a session from using an engine that has reached its vendor's rate limit. Only the driver's
 * thread calls it.
 */
final class RateLimitHandler {
  /** Keeps a vendor whose reset time moves again and again from blocking one turn forever. */
  private static final int MAX_WAITS_PER_TURN = 5;

  /** The reset time is wall-clock time, which keeps running while a laptop sleeps. */
  private static final Duration RECHECK_INTERVAL = Duration.ofSeconds(30);

  private final StepContext context;
  private int turn;
  private int waits;

  RateLimitHandler(StepContext context) {
    this.context = context;
  }

  /**
   * If the holder's engine is rate-limited, makes the session fall back, wait or fail, and returns
   * true.
   */
  boolean handleIfLimited() {
    Session session = context.log().session();
    Role role = session.plan().role(session.baton().holder());
    Optional<Cooldowns.Cooldown> limit =
        context.tools().cooldowns().find(role, session.engine(role.id()));
    if (limit.isEmpty()) {
      return false;
    }
    context.log().submit(limited(role, limit.get()));
    return true;
  }

  /** The rate limit of the holder's primary engine, if it has reached one. */
  Command.@Nullable Limited primaryEngineLimit() {
    Session session = context.log().session();
    Role role = session.plan().role(session.baton().holder());
    return context
        .tools()
        .cooldowns()
        .find(role, role.engine())
        .map(limit -> limited(role, limit))
        .orElse(null);
  }

  private Command.Limited limited(Role role, Cooldowns.Cooldown limit) {
    int now = context.log().session().baton().turn();
    waits = turn == now ? waits : 0;
    turn = now;
    Instant until = context.tools().cooldowns().firstReset(role).orElse(limit.until());
    return new Command.Limited(
        until,
        limit.detail(),
        waits < MAX_WAITS_PER_TURN
            && !until.isAfter(context.tools().clock().wall().plus(longestWait())));
  }

  /** Waits for a while, and lets the session continue if its limit has reset. */
  void await(Instant until) throws InterruptedException {
    Duration left = Duration.between(context.tools().clock().wall(), until);
    // If the clock was set back, the next check finds that the reset is too far away.
    if (left.isPositive() && left.compareTo(longestWait()) <= 0) {
      context
          .supervisor()
          .pause(left.compareTo(RECHECK_INTERVAL) < 0 ? left.plusMillis(1) : RECHECK_INTERVAL);
    } else {
      waits++;
      context.log().submit(new Command.LimitReset());
    }
  }

  private Duration longestWait() {
    return Budget.duration(context.tools().config().lastValid().waits().rateLimitMinutes());
  }
}
