package dev.rallish.cli.command.common;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.SessionView;
import java.math.BigDecimal;
import java.util.Optional;

/** A budget that was typed once, for several sessions together. */
public final class Purse {
  private final boolean sharesTurns;
  private Optional<Budget> left;

  /** Unless it {@code sharesTurns}, each session may have all the turns. */
  public Purse(Budget typed, boolean sharesTurns) {
    this.left = Optional.of(typed);
    this.sharesTurns = sharesTurns;
  }

  /** Empty once one of its limits is spent. */
  public Optional<Budget> left() {
    return left;
  }

  public void pay(SessionView spent) {
    left = left.flatMap(typed -> less(typed, spent));
  }

  private Optional<Budget> less(Budget typed, SessionView spent) {
    try {
      return Optional.of(
          new Budget(
              typed.maxTurns() == null
                  ? null
                  : typed.maxTurns() - (sharesTurns ? spent.turns() : 0),
              typed.maxTokens() == null ? null : typed.maxTokens() - spent.usage().totalTokens(),
              typed.maxCostUsd() == null ? null : typed.maxCostUsd().subtract(spent.knownCostUsd()),
              typed.deadlineMinutes() == null
                  ? null
                  : typed
                      .deadlineMinutes()
                      .subtract(BigDecimal.valueOf(spent.elapsedSeconds() / 60)),
              typed.turnTimeoutMinutes()));
    } catch (Refusal e) {
      return Optional.empty();
    }
  }
}
