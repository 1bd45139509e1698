package dev.rallish.jobs.runner;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Budget;
import dev.rallish.engine.runner.BudgetPool;
import dev.rallish.engine.session.BudgetStatus;
import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.session.StopCause;
import dev.rallish.engine.store.Clock;
import dev.rallish.jobs.core.Spending;
import dev.rallish.platform.text.Words;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A job's budget, compared with what its sessions have spent since they joined it. Safe for any
 * thread.
 */
public final class SharedBudget implements BudgetPool {
  private final Budget budget;
  private final Instant startedAt;
  private final Clock clock;
  private final Map<String, Spending> before = new HashMap<>();
  private final Map<String, Spending> latest = new HashMap<>();
  private final Map<String, Duration> ran = new HashMap<>();
  private final Map<String, Integer> reservedTurn = new HashMap<>();
  private Command.@Nullable Stop outOfTurns;
  private @Nullable String unpriced;

  SharedBudget(Budget budget, Instant startedAt, Clock clock) {
    this.budget = budget;
    this.startedAt = startedAt;
    this.clock = clock;
  }

  public Budget limits() {
    return budget;
  }

  /** Records what a session had spent before it joined the job. Only the first call counts. */
  synchronized void join(String session, Spending start) {
    before.putIfAbsent(session, start);
  }

  /** Takes a session's latest figures. */
  public synchronized void update(Session session) {
    latest.put(session.id(), Spending.of(session));
    ran.put(session.id(), session.spend().ran());
    if (!session.running()) {
      reservedTurn.remove(session.id());
    }
    if (session.spend().unpriced() != null) {
      unpriced = session.spend().unpriced();
    }
  }

  public Spending total() {
    return totalWithout(null);
  }

  private synchronized Spending totalWithout(@Nullable String session) {
    return latest.entrySet().stream()
        .filter(each -> !each.getKey().equals(session))
        .map(each -> each.getValue().since(before.getOrDefault(each.getKey(), Spending.NOTHING)))
        .reduce(Spending.NOTHING, Spending::plus);
  }

  /**
   * The budget of a session that runs alone. Empty once a limit is spent. As in a session, only the
   * time that agents worked counts.
   */
  public Optional<Budget> left() {
    return leftFor(null);
  }

  /** As {@link #left}, without what this session has spent itself. */
  public synchronized Optional<Budget> leftFor(@Nullable String session) {
    Duration worked =
        ran.entrySet().stream()
            .filter(each -> !each.getKey().equals(session))
            .map(Map.Entry::getValue)
            .reduce(Duration.ZERO, Duration::plus);
    return budget.maxCostUsd() != null && unpriced != null
        ? Optional.empty()
        : totalWithout(session).takenFrom(budget, worked);
  }

  @Override
  public synchronized Optional<Command.Stop> recordSpending(Session session) {
    update(session);
    return spentInATurn();
  }

  @Override
  public synchronized Optional<Command.Stop> reserveTurn(Session session) {
    update(session);
    reservedTurn.remove(session.id());
    long underWay =
        reservedTurn.entrySet().stream()
            .filter(
                each ->
                    latest.getOrDefault(each.getKey(), Spending.NOTHING).turns() < each.getValue())
            .count();
    if (budget.maxTurns() != null && total().turns() + underWay >= budget.maxTurns()) {
      outOfTurns = turnsUsed();
      return Optional.of(outOfTurns);
    }
    reservedTurn.put(session.id(), session.baton().turn());
    return spentInATurn();
  }

  /** Why no more parallel sessions may start, if a limit is reached. */
  public synchronized Optional<Command.Stop> limitReached() {
    return budget.maxTurns() != null && total().turns() >= budget.maxTurns()
        ? Optional.of(turnsUsed())
        : spentInATurn().or(() -> Optional.ofNullable(outOfTurns));
  }

  private Command.Stop turnsUsed() {
    return new Command.Stop(
        StopCause.OUT_OF_TURNS,
        "The run has used its "
            + Words.count(requireNonNull(budget.maxTurns()), "turn")
            + " (--max-turns).");
  }

  private Optional<Command.Stop> spentInATurn() {
    Spending total = total();
    if (budget.maxTokens() != null && total.usage().totalTokens() >= budget.maxTokens()) {
      return stop(
          StopCause.OUT_OF_TOKENS,
          "The run has used its " + Words.count(budget.maxTokens(), "token") + " (--max-tokens).");
    }
    if (budget.maxCostUsd() != null && total.knownCost().compareTo(budget.maxCostUsd()) >= 0) {
      return stop(
          StopCause.CAP_REACHED,
          "The run has spent its $" + budget.maxCostUsd() + " (--max-cost-usd).");
    }
    if (budget.maxCostUsd() != null && unpriced != null) {
      return stop(
          StopCause.CAP_REACHED,
          "The cost of "
              + unpriced
              + " is not known, so the run's cost cap cannot be kept. "
              + BudgetStatus.howToPrice(unpriced));
    }
    return pastDeadline();
  }

  /** For sessions that run in parallel, the deadline is by the wall clock. */
  Optional<Command.Stop> pastDeadline() {
    BigDecimal minutes = budget.deadlineMinutes();
    return minutes == null || clock.wall().isBefore(startedAt.plus(Budget.duration(minutes)))
        ? Optional.empty()
        : stop(
            StopCause.OUT_OF_TIME,
            "The run has used its " + minutes + " minutes (--deadline-minutes).");
  }

  private static Optional<Command.Stop> stop(StopCause how, String detail) {
    return Optional.of(new Command.Stop(how, detail));
  }
}
