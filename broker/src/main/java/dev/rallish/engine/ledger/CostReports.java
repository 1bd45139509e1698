package dev.rallish.engine.ledger;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;

import dev.rallish.contract.CostReport;
import dev.rallish.contract.CostReport.By;
import dev.rallish.contract.CostReport.Row;
import dev.rallish.contract.LedgerEntry;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.Usage;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Builds cost reports from the ledger. */
public final class CostReports {
  private static final int BYTES_PER_TOKEN = 4;

  private CostReports() {}

  /**
   * Makes a report.
   *
   * @param days the number of days, including today; null for all
   * @param project a repository's path, or the name of its folder; null for all
   */
  public static CostReport of(
      Ledger ledger, By by, @Nullable Integer days, @Nullable String project, boolean withEntries) {
    if (days != null && days < 1) {
      throw Refusal.invalid("days is " + days, "Give one or more.");
    }
    LocalDate today = ledger.today();
    List<LedgerEntry> entries =
        ledger.entries().stream()
            .filter(entry -> days == null || during(entry, today.minusDays(days - 1L), today))
            .filter(
                entry ->
                    project == null
                        || (entry.project() != null
                            && (entry.project().equals(project)
                                || entry.project().endsWith("/" + project))))
            .sorted(Comparator.comparing(LedgerEntry::at))
            .toList();
    Row all = row("", entries);
    return new CostReport(
        all.usage().totalTokens(),
        all.usage().costUsd(),
        all.knownCostUsd(),
        SharedCaps.sum(entries, LedgerEntry::notional),
        all.usage().estimated(),
        entries.stream()
            .filter(entry -> entry.usage().costUsd() == null && entry.usage().totalTokens() > 0)
            .map(Ledger::modelOf)
            .distinct()
            .toList(),
        by,
        rows(entries, by),
        withEntries ? entries : List.of());
  }

  private static List<Row> rows(List<LedgerEntry> entries, By by) {
    Stream<Row> rows =
        by == By.LAYER
            ? layers(entries)
            : entries.stream()
                .collect(Collectors.groupingBy(entry -> keyOf(entry, by)))
                .entrySet()
                .stream()
                .map(group -> row(group.getKey(), group.getValue()));
    Comparator<Row> largestFirst =
        Comparator.comparing(Row::knownCostUsd)
            .thenComparingLong(row -> row.usage().totalTokens())
            .reversed();
    return rows.sorted(
            by == By.DAY ? Comparator.comparing(Row::key) : largestFirst.thenComparing(Row::key))
        .toList();
  }

  private static String keyOf(LedgerEntry entry, By by) {
    return switch (by) {
      case ROLE -> entry.role();
      case MODEL -> Ledger.modelOf(entry);
      case DAY -> SharedCaps.dayOf(entry.at()).toString();
      case PROJECT -> requireNonNullElse(entry.project(), "(none)");
      case RUNTIME -> entry.runtime();
      case SESSION -> entry.session();
      case TASK -> entry.task();
      case LAYER -> throw new IllegalArgumentException("An entry has many layers");
    };
  }

  /**
   * A live seat that reports no usage costs rallish nothing, so it does not make the total cost
   * unknown.
   */
  private static Row row(String key, List<LedgerEntry> entries) {
    Usage usage =
        entries.stream()
            .map(LedgerEntry::usage)
            .filter(each -> !each.equals(Usage.NONE.costing(null)))
            .reduce(Usage.NONE, Usage::plus);
    return new Row(
        key,
        (int) entries.stream().filter(entry -> entry.outcome().equals("finished")).count(),
        usage,
        SharedCaps.sum(entries, _ -> true));
  }

  private static Stream<Row> layers(List<LedgerEntry> entries) {
    return entries.stream()
        .flatMap(entry -> entry.layers().entrySet().stream())
        .collect(
            Collectors.groupingBy(
                Map.Entry::getKey, Collectors.mapping(Map.Entry::getValue, Collectors.toList())))
        .entrySet()
        .stream()
        .map(
            layer ->
                new Row(
                    layer.getKey(),
                    (int) layer.getValue().stream().filter(bytes -> bytes > 0).count(),
                    new Usage(
                        Math.ceilDiv(
                            layer.getValue().stream().mapToLong(Integer::longValue).sum(),
                            BYTES_PER_TOKEN),
                        0,
                        0,
                        0,
                        0,
                        null,
                        true),
                    BigDecimal.ZERO));
  }

  /** What was spent between two days, both included, in one repository (null for all). */
  public static Row between(Ledger ledger, LocalDate first, LocalDate last, @Nullable Path repo) {
    return row(
        first.toString(),
        ledger.entries().stream()
            .filter(
                entry ->
                    repo == null
                        || (entry.project() != null && Path.of(entry.project()).startsWith(repo)))
            .filter(entry -> during(entry, first, last))
            .toList());
  }

  /** What each repository, including its subfolders, has spent since a day. */
  public static Map<Path, Row> byRepository(Ledger ledger, LocalDate first, List<Path> repos) {
    Map<String, List<LedgerEntry>> byFolder =
        ledger.entries().stream()
            .filter(entry -> during(entry, first, LocalDate.MAX))
            .collect(Collectors.groupingBy(entry -> requireNonNullElse(entry.project(), "")));
    return repos.stream()
        .collect(
            toMap(
                repo -> repo,
                repo ->
                    row(
                        repo.toString(),
                        byFolder.entrySet().stream()
                            .filter(each -> Path.of(each.getKey()).startsWith(repo))
                            .flatMap(each -> each.getValue().stream())
                            .toList())));
  }

  private static boolean during(LedgerEntry entry, LocalDate first, LocalDate last) {
    LocalDate day = SharedCaps.dayOf(entry.at());
    return !day.isBefore(first) && !day.isAfter(last);
  }
}
