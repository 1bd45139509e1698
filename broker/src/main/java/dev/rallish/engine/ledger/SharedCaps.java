package dev.rallish.engine.ledger;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.LedgerEntry;
import dev.rallish.engine.runner.Caps;
import dev.rallish.engine.session.BudgetStatus;
import dev.rallish.engine.session.Engine;
import dev.rallish.engine.session.Session;
import dev.rallish.platform.config.Config;
import dev.rallish.platform.config.ConfigFile;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Checks the config's cost caps against the ledger. Days and months use the daemon's time zone. */
public final class SharedCaps implements Caps {
  private final Ledger ledger;
  private final ConfigFile config;

  private record CapStatus(String key, String scope, BigDecimal cap, List<LedgerEntry> entries) {
    BigDecimal spent() {
      return sum(entries, _ -> true);
    }

    BigDecimal left() {
      return cap.subtract(spent());
    }
  }

  public SharedCaps(Ledger ledger, ConfigFile config) {
    this.ledger = ledger;
    this.config = config;
  }

  @Override
  public Optional<String> reached(Session session) {
    return reached(
        UsageReader.projectOf(session.plan()),
        () -> Optional.of(UsageReader.taskOf(session.plan())));
  }

  @Override
  public Optional<String> reachedIn(Path project) {
    return reached(project.toString(), Optional::empty);
  }

  private Optional<String> reached(@Nullable String project, Supplier<Optional<String>> task) {
    Config.Caps caps = config.lastValid().caps();
    if (!caps.any()) {
      return Optional.empty();
    }
    List<LedgerEntry> entries = ledger.entries();
    List<CapStatus> statuses = statuses(project, task.get(), caps, entries);
    return statuses.stream()
        .filter(each -> each.left().signum() <= 0)
        .findFirst()
        .map(
            each ->
                "$"
                    + each.spent().stripTrailingZeros().toPlainString()
                    + " has been spent "
                    + each.scope()
                    + ", and "
                    + each.key()
                    + " is "
                    + each.cap().toPlainString()
                    + ". Raise it with: rallish config set "
                    + each.key()
                    + " X")
        .or(
            () ->
                statuses.stream()
                    .flatMap(
                        each ->
                            unpriced(each.entries())
                                .map(
                                    model ->
                                        "The cost of "
                                            + model
                                            + " is not known, so "
                                            + each.key()
                                            + " cannot be enforced. "
                                            + BudgetStatus.howToPrice(model))
                                .stream())
                    .findFirst());
  }

  @Override
  public Optional<BigDecimal> left(Session session) {
    Config.Caps caps = config.lastValid().caps();
    return caps.any()
        ? statuses(
                UsageReader.projectOf(session.plan()),
                Optional.of(UsageReader.taskOf(session.plan())),
                caps,
                ledger.entries())
            .stream()
            .map(CapStatus::left)
            .min(Comparator.naturalOrder())
        : Optional.empty();
  }

  @Override
  public BigDecimal knownCost(Session session) {
    return sum(ledger.entries(), entry -> entry.session().equals(session.id()));
  }

  @Override
  public Optional<String> unpriced(Session session) {
    return unpriced(filter(ledger.entries(), entry -> entry.session().equals(session.id())));
  }

  /**
   * Ignores an attempt under way, which may still report its cost, and live seats, which are not
   * paid for through rallish.
   */
  private static Optional<String> unpriced(List<LedgerEntry> entries) {
    return entries.stream()
        .filter(
            entry ->
                entry.usage().costUsd() == null
                    && entry.usage().totalTokens() > 0
                    && !entry.outcome().equals("open")
                    && !entry.runtime().equals(Engine.LIVE))
        .findFirst()
        .map(Ledger::modelOf);
  }

  private static List<LedgerEntry> filter(
      List<LedgerEntry> entries, Predicate<LedgerEntry> counts) {
    return entries.stream().filter(counts).toList();
  }

  private List<CapStatus> statuses(
      @Nullable String project,
      Optional<String> task,
      Config.Caps caps,
      List<LedgerEntry> entries) {
    LocalDate today = ledger.today();

    var statuses = new ArrayList<CapStatus>();
    if (caps.dailyUsd() != null) {
      statuses.add(
          new CapStatus(
              "caps.daily_usd",
              "today",
              caps.dailyUsd(),
              filter(entries, entry -> dayOf(entry.at()).equals(today))));
    }
    if (caps.taskUsd() != null && task.isPresent()) {
      statuses.add(
          new CapStatus(
              "caps.task_usd",
              "on this task",
              caps.taskUsd(),
              filter(entries, entry -> entry.task().equals(task.get()))));
    }
    if (caps.projectMonthlyUsd() != null && project != null) {
      statuses.add(
          new CapStatus(
              "caps.project_monthly_usd",
              "on this project this month",
              caps.projectMonthlyUsd(),
              filter(
                  entries,
                  entry ->
                      project.equals(entry.project())
                          && YearMonth.from(dayOf(entry.at())).equals(YearMonth.from(today)))));
    }
    return statuses;
  }

  static BigDecimal sum(List<LedgerEntry> entries, Predicate<LedgerEntry> counts) {
    return entries.stream()
        .filter(counts)
        .map(entry -> requireNonNullElse(entry.usage().costUsd(), BigDecimal.ZERO))
        .reduce(BigDecimal.ZERO, BigDecimal::add);
  }

  static LocalDate dayOf(Instant time) {
    return LocalDate.ofInstant(time, ZoneId.systemDefault());
  }
}
