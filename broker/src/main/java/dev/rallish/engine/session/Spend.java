package dev.rallish.engine.session;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Usage;
import java.math.BigDecimal;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What a session has used.
 *
 * @param recorded the usage of attempts that have ended; its cost is the known part
 * @param open the usage of the attempt under way
 * @param model the model of the attempt under way
 * @param costKnown false once anything of unknown cost is recorded
 * @param unpriced the model of the latest tokens that were recorded without a cost, until a resume
 * @param ran the time that counts against the deadline
 */
public record Spend(
    Usage recorded,
    Usage open,
    @Nullable String model,
    boolean costKnown,
    @Nullable String unpriced,
    Duration ran) {
  static final Spend NOTHING = new Spend(Usage.NONE, Usage.NONE, null, true, null, Duration.ZERO);

  /** Everything so far. The cost is null unless all of it is known. */
  public Usage total() {
    Usage sum = recorded.plus(open);
    return costKnown ? sum : sum.costing(null);
  }

  public BigDecimal knownCost() {
    return known(recorded).add(known(open));
  }

  Spend plus(Duration time) {
    return new Spend(recorded, open, model, costKnown, unpriced, ran.plus(time));
  }

  Spend reported(Usage usage, @Nullable String byModel) {
    return new Spend(recorded, usage, byModel, costKnown, unpriced, ran);
  }

  /** Closes the attempt under way with its final figure. */
  Spend record(Usage usage, String runtime) {
    boolean priced = usage.costUsd() != null;
    return new Spend(
        recorded.plus(usage.costing(known(usage))),
        Usage.NONE,
        null,
        costKnown && priced,
        !priced && usage.totalTokens() > 0 ? requireNonNullElse(model, runtime) : unpriced,
        ran);
  }

  /**
   * Takes the cost from the ledger, because turns may have been given a price after they were
   * recorded.
   */
  Spend resumed(BigDecimal cost) {
    return new Spend(
        recorded.costing(known(recorded).max(cost)), open, model, costKnown, null, ran);
  }

  private static BigDecimal known(Usage usage) {
    return requireNonNullElse(usage.costUsd(), BigDecimal.ZERO);
  }
}
