package dev.rallish.engine.session;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Reason;
import dev.rallish.contract.TurnOffer;
import dev.rallish.platform.text.Words;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;

/** A budget, compared with how much of it has been spent. */
public record BudgetStatus(Budget budget, int turns, Spend spend) {

  /** A budget that is used up, and a sentence that says so. */
  public record Spent(Reason reason, String detail) {}

  /** The budget that forbids another turn, if any does. */
  public Optional<Spent> firstSpent() {
    if (budget.maxTurns() != null && turns >= budget.maxTurns()) {
      return spent(
          Reason.TURNS_EXHAUSTED,
          String.format(
              Locale.ROOT, "Used %d of %s.", turns, Words.count(budget.maxTurns(), "turn")));
    }
    if (budget.maxTokens() != null && spend.total().totalTokens() >= budget.maxTokens()) {
      return spent(
          Reason.TOKENS_EXHAUSTED,
          String.format(
              Locale.ROOT,
              "Used %,d of %,d tokens.",
              spend.total().totalTokens(),
              budget.maxTokens()));
    }
    if (budget.maxCostUsd() != null && spend.knownCost().compareTo(budget.maxCostUsd()) >= 0) {
      return spent(
          Reason.COST_EXHAUSTED,
          String.format(
              Locale.ROOT,
              "Spent $%s of $%s.",
              spend.knownCost().toPlainString(),
              budget.maxCostUsd()));
    }
    if (deadlinePassed()) {
      return spent(
          Reason.DEADLINE_PASSED,
          String.format(
              Locale.ROOT,
              "Ran for the %s minutes allowed.",
              requireNonNull(budget.deadlineMinutes())));
    }
    if (hasUnknownCostUnderCap()) {
      return spent(
          Reason.COST_EXHAUSTED,
          String.format(
              Locale.ROOT,
              "The cost of %1$s is not known, so the cost cap cannot be enforced. %2$s",
              requireNonNull(spend.unpriced()),
              howToPrice(requireNonNull(spend.unpriced()))));
    }
    return Optional.empty();
  }

  public static String howToPrice(String model) {
    return "Add its price: rallish config set "
        + Words.quoted("prices." + model)
        + " '{input: X, output: Y}'";
  }

  /** Whether tokens of unknown cost were spent under a cost cap. They never count as free. */
  boolean hasUnknownCostUnderCap() {
    return budget.maxCostUsd() != null && spend.unpriced() != null;
  }

  public boolean deadlinePassed() {
    return timeLeft().filter(left -> !left.isPositive()).isPresent();
  }

  public Optional<Duration> timeLeft() {
    return Optional.ofNullable(budget.deadlineMinutes())
        .map(minutes -> Budget.duration(minutes).minus(spend.ran()));
  }

  public TurnOffer.Remaining remaining() {
    return new TurnOffer.Remaining(
        budget.maxTurns() == null ? null : Math.max(0, budget.maxTurns() - turns),
        budget.maxTokens() == null
            ? null
            : Math.max(0, budget.maxTokens() - spend.total().totalTokens()),
        budget.maxCostUsd() == null
            ? null
            : budget.maxCostUsd().subtract(spend.knownCost()).max(BigDecimal.ZERO),
        timeLeft().map(left -> Math.max(0, left.toSeconds())).orElse(null));
  }

  private static Optional<Spent> spent(Reason reason, String detail) {
    return Optional.of(new Spent(reason, detail));
  }
}
