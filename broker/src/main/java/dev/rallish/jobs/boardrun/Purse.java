package dev.rallish.jobs.boardrun;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Usage;
import dev.rallish.engine.runner.Pool;
import dev.rallish.engine.session.Allowance;
import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.Halt;
import dev.rallish.engine.session.Session;
import dev.rallish.platform.text.Words;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A run's budget, set against what its sessions have spent since it took them on. */
final class Purse implements Pool {
  private final Budget budget;
  private final Instant began;
  private final Map<String, Share> before = new LinkedHashMap<>();
  private final Map<String, Share> latest = new HashMap<>();
  private final Map<String, Integer> reserved = new HashMap<>();
  private Command.@Nullable Stop outOfTurns;
  private @Nullable String unpriced;

  /** What one session has used. */
  record Share(int turns, Usage usage, BigDecimal knownCost) {
    static final Share NOTHING = new Share(0, Usage.NONE, BigDecimal.ZERO);

    static Share of(Session session) {
      return new Share(
          session.baton().turns(), session.spend().total(), session.spend().knownCost());
    }

    Share plus(Share other) {
      return new Share(
          turns + other.turns, usage.plus(other.usage), knownCost.add(other.knownCost));
    }

    Share since(Share start) {
      BigDecimal cost = knownCost.subtract(start.knownCost).max(BigDecimal.ZERO);
      return new Share(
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

  Purse(Budget budget, Instant began) {
    this.budget = budget;
    this.began = began;
  }

  Budget budget() {
    return budget;
  }

  /** Says what a session had spent before this run, unless that is known. */
  synchronized void takeOn(String session, Share start) {
    before.putIfAbsent(session, start);
  }

  synchronized Map<String, Share> starts() {
    return new LinkedHashMap<>(before);
  }

  synchronized void note(Session session) {
    before.putIfAbsent(session.id(), Share.NOTHING);
    latest.put(session.id(), Share.of(session));
    if (!session.running()) {
      reserved.remove(session.id());
    }
    if (session.spend().unpriced() != null) {
      unpriced = session.spend().unpriced();
    }
  }

  synchronized Share total() {
    return latest.entrySet().stream()
        .map(each -> each.getValue().since(before.getOrDefault(each.getKey(), Share.NOTHING)))
        .reduce(Share.NOTHING, Share::plus);
  }

  @Override
  public synchronized Optional<Command.Stop> spent(Session session) {
    note(session);
    return spentInATurn();
  }

  @Override
  public synchronized Optional<Command.Stop> reserveTurn(Session session) {
    note(session);
    reserved.remove(session.id());
    long underWay =
        reserved.entrySet().stream()
            .filter(
                each -> latest.getOrDefault(each.getKey(), Share.NOTHING).turns() < each.getValue())
            .count();
    if (budget.maxTurns() != null && total().turns() + underWay >= budget.maxTurns()) {
      outOfTurns = turnsUsed();
      return Optional.of(outOfTurns);
    }
    reserved.put(session.id(), session.baton().turn());
    return spentInATurn();
  }

  /** Why no more work may be begun. */
  synchronized Optional<Command.Stop> spent() {
    return budget.maxTurns() != null && total().turns() >= budget.maxTurns()
        ? Optional.of(turnsUsed())
        : spentInATurn().or(() -> Optional.ofNullable(outOfTurns));
  }

  private Command.Stop turnsUsed() {
    return new Command.Stop(
        Halt.OUT_OF_TURNS,
        "The run has used its "
            + Words.count(requireNonNull(budget.maxTurns()), "turn")
            + " (--max-turns).");
  }

  private Optional<Command.Stop> spentInATurn() {
    Share total = total();
    if (budget.maxTokens() != null && total.usage().totalTokens() >= budget.maxTokens()) {
      return stop(
          Halt.OUT_OF_TOKENS,
          "The run has used its " + Words.count(budget.maxTokens(), "token") + " (--max-tokens).");
    }
    if (budget.maxCostUsd() != null && total.knownCost().compareTo(budget.maxCostUsd()) >= 0) {
      return stop(
          Halt.CAP_REACHED, "The run has spent its $" + budget.maxCostUsd() + " (--max-cost-usd).");
    }
    if (budget.maxCostUsd() != null && unpriced != null) {
      return stop(
          Halt.CAP_REACHED,
          "The cost of "
              + unpriced
              + " is not known, so the run's cost cap cannot be kept. "
              + Allowance.howToPrice(unpriced));
    }
    return timeLeft().filter(left -> !left.isPositive()).map(_ -> timeUsed());
  }

  Command.Stop timeUsed() {
    return new Command.Stop(
        Halt.OUT_OF_TIME,
        "The run has had its " + budget.deadlineMinutes() + " minutes (--deadline-minutes).");
  }

  Optional<Duration> timeLeft() {
    return Optional.ofNullable(budget.deadlineMinutes())
        .map(minutes -> Duration.between(Instant.now(), began.plus(Budget.duration(minutes))));
  }

  private static Optional<Command.Stop> stop(Halt how, String detail) {
    return Optional.of(new Command.Stop(how, detail));
  }
}
