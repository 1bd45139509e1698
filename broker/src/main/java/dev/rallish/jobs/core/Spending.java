package dev.rallish.jobs.core;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.Usage;
import dev.rallish.engine.session.Session;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.Optional;

/** What one session, or several together, have used. */
public record Spending(int turns, Usage usage, BigDecimal knownCost) {
  public static final Spending NOTHING = new Spending(0, Usage.NONE, BigDecimal.ZERO);

  public static Spending of(Session session) {
    return new Spending(
        session.baton().turns(), session.spend().total(), session.spend().knownCost());
  }

  public Spending plus(Spending other) {
    return new Spending(
        turns + other.turns, usage.plus(other.usage), knownCost.add(other.knownCost));
  }

  public Spending since(Spending start) {
    BigDecimal cost = knownCost.subtract(start.knownCost).max(BigDecimal.ZERO);
    return new Spending(
        turns - start.turns,
        new Usage(
            Math.max(0, usage.inputTokens() - start.usage.inputTokens()),
            Math.max(0, usage.outputTokens() - start.usage.outputTokens()),
            Math.max(0, usage.cacheReadTokens() - start.usage.cacheReadTokens()),
            Math.max(0, usage.cacheWriteTokens() - start.usage.cacheWriteTokens()),
            0,
            usage.costUsd() == null ? null : cost,
            usage.estimated()),
        cost);
  }

  /**
   * Subtracts this spending, and the time that agents have worked, from a budget. Empty once a
   * limit is reached.
   */
  public Optional<Budget> takenFrom(Budget budget, Duration worked) {
    try {
      return Optional.of(
          new Budget(
              budget.maxTurns() == null ? null : budget.maxTurns() - turns,
              budget.maxTokens() == null ? null : budget.maxTokens() - usage.totalTokens(),
              budget.maxCostUsd() == null ? null : budget.maxCostUsd().subtract(knownCost),
              budget.deadlineMinutes() == null
                  ? null
                  : budget.deadlineMinutes().subtract(minutes(worked)),
              budget.turnTimeoutMinutes()));
    } catch (Refusal e) {
      // A budget refuses a limit of zero or less.
      return Optional.empty();
    }
  }

  /**
   * The total limits that let a stopped session spend {@code more} in addition to what it has
   * spent.
   */
  public static Budget onTopOf(Session session, Budget more) {
    Spending spent = of(session);
    return new Budget(
        more.maxTurns() == null ? null : more.maxTurns() + spent.turns,
        more.maxTokens() == null ? null : more.maxTokens() + spent.usage.totalTokens(),
        more.maxCostUsd() == null ? null : more.maxCostUsd().add(spent.knownCost),
        more.deadlineMinutes() == null
            ? null
            : more.deadlineMinutes().add(minutes(session.spend().ran())),
        more.turnTimeoutMinutes());
  }

  private static BigDecimal minutes(Duration time) {
    return BigDecimal.valueOf(time.toMillis())
        .divide(BigDecimal.valueOf(60_000), 6, RoundingMode.UP);
  }
}
