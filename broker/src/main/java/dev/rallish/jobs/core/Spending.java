package dev.rallish.jobs.core;

import dev.rallish.contract.Usage;
import dev.rallish.engine.session.Session;
import java.math.BigDecimal;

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
}
