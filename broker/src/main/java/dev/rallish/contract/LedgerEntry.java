package dev.rallish.contract;

import java.math.BigDecimal;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What one turn used. A failed attempt and a compaction are separate entries.
 *
 * @param project the repository, or null for a session without one
 * @param task a key that is the same for the same task in the same project
 * @param outcome finished, aborted, compaction, or open while it runs
 * @param notional whether it ran on a subscription, so that its cost was not billed
 * @param layers the size of each part of the prompt, in bytes
 */
public record LedgerEntry(
    Instant at,
    @Nullable String project,
    String task,
    String session,
    int turn,
    String role,
    String runtime,
    @Nullable String model,
    String outcome,
    Usage usage,
    boolean notional,
    Map<String, Integer> layers) {
  public LedgerEntry costing(BigDecimal usd) {
    return new LedgerEntry(
        at,
        project,
        task,
        session,
        turn,
        role,
        runtime,
        model,
        outcome,
        usage.costing(usd),
        notional,
        layers);
  }
}
