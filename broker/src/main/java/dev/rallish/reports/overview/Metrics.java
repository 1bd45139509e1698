package dev.rallish.reports.overview;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;

import dev.rallish.contract.CostReport;
import dev.rallish.contract.Json;
import dev.rallish.contract.LedgerEntry;
import dev.rallish.contract.Overview;
import dev.rallish.contract.State;
import dev.rallish.engine.ledger.CostReports;
import dev.rallish.platform.home.Version;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToLongFunction;

/**
 * The daemon's figures in Prometheus's text format. The counters come from the ledger, so a restart
 * does not reset them.
 */
public record Metrics(OverviewReporter overviews) {
  public static final String CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

  public String text() {
    Overview overview = overviews.of(null);
    List<LedgerEntry> entries =
        CostReports.of(overviews.ledger(), CostReport.By.DAY, null, null, true).entries();
    var out = new StringBuilder();
    family(
        out,
        "build_info",
        "gauge",
        "The daemon's version.",
        Map.of(label("version", Version.current()), 1));
    family(
        out,
        "sessions",
        "gauge",
        "Sessions by state.",
        Arrays.stream(State.values())
            .map(Json::word)
            .collect(
                toMap(
                    state -> label("state", state),
                    state -> overview.sessions().getOrDefault(state, 0))));
    family(
        out,
        "needs_human",
        "gauge",
        "Sessions, tasks and dispatches that wait for a person.",
        Map.of("", overview.needsTotal()));
    family(
        out,
        "turns_total",
        "counter",
        "Finished turns.",
        sums(entries, "", entry -> entry.outcome().equals("finished") ? 1 : 0));
    var tokens =
        new HashMap<>(
            sums(entries, "," + label("kind", "input"), entry -> entry.usage().inputTokens()));
    tokens.putAll(
        sums(entries, "," + label("kind", "output"), entry -> entry.usage().outputTokens()));
    tokens.putAll(
        sums(entries, "," + label("kind", "cache_read"), entry -> entry.usage().cacheReadTokens()));
    tokens.putAll(
        sums(
            entries,
            "," + label("kind", "cache_write"),
            entry -> entry.usage().cacheWriteTokens()));
    family(out, "tokens_total", "counter", "Tokens used.", tokens);
    family(
        out,
        "cost_usd_total",
        "counter",
        "The cost that is known.",
        entries.stream()
            .collect(
                toMap(
                    Metrics::labels,
                    entry -> requireNonNullElse(entry.usage().costUsd(), BigDecimal.ZERO),
                    BigDecimal::add)));
    family(
        out,
        "cost_today_usd",
        "gauge",
        "Today's known cost.",
        Map.of("", overview.today().knownCostUsd()));
    BigDecimal cap = overview.today().capUsd();
    family(
        out,
        "daily_cap_usd",
        "gauge",
        "The config's caps.daily_usd, if it is set.",
        cap == null ? Map.of() : Map.of("", cap));
    return out.toString();
  }

  private static Map<String, Long> sums(
      List<LedgerEntry> entries, String more, ToLongFunction<LedgerEntry> value) {
    return entries.stream()
        .collect(toMap(entry -> labels(entry) + more, value::applyAsLong, Long::sum));
  }

  private static String labels(LedgerEntry entry) {
    return String.join(
        ",",
        label("project", requireNonNullElse(entry.project(), "")),
        label("runtime", entry.runtime()),
        label("model", requireNonNullElse(entry.model(), "")));
  }

  private static String label(String name, String value) {
    return name
        + "=\""
        + value.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n")
        + "\"";
  }

  private static void family(
      StringBuilder out,
      String name,
      String type,
      String help,
      Map<String, ? extends Number> samples) {
    out.append("# HELP rallish_%1$s %2$s\n# TYPE rallish_%1$s %3$s\n".formatted(name, help, type));
    new TreeMap<>(samples)
        .forEach(
            (labels, value) ->
                out.append("rallish_")
                    .append(name)
                    .append(labels.isEmpty() ? "" : "{" + labels + "}")
                    .append(' ')
                    .append(value)
                    .append('\n'));
  }
}
