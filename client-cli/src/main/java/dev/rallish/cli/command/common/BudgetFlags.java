package dev.rallish.cli.command.common;

import dev.rallish.contract.Budget;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that set a budget. */
public final class BudgetFlags {
  @Option(names = "--max-turns", paramLabel = "N", description = "Stop after this many turns.")
  @Nullable Long turns;

  @Option(
      names = "--max-tokens",
      paramLabel = "N",
      description = "Stop at this many tokens, such as 400k.")
  @Nullable Long tokens;

  @Option(names = "--max-cost-usd", paramLabel = "X", description = "Stop at this cost.")
  @Nullable BigDecimal cost;

  @Option(
      names = "--deadline-minutes",
      paramLabel = "X",
      description = "Stop after running for this long.")
  @Nullable BigDecimal deadline;

  @Option(
      names = "--turn-timeout-minutes",
      paramLabel = "X",
      description = "Give up on an attempt at a turn after this long.")
  @Nullable BigDecimal turnTimeout;

  public Budget budget() {
    return new Budget(turns, tokens, cost, deadline, turnTimeout);
  }
}
