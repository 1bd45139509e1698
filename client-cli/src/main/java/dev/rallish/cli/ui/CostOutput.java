package dev.rallish.cli.ui;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.rallish.contract.CostReport;
import dev.rallish.contract.Json;
import dev.rallish.contract.LedgerEntry;
import dev.rallish.contract.Usage;
import dev.rallish.engine.session.BudgetStatus;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.text.StringEscapeUtils;

/** Prints the cost report as a bar chart or as CSV. */
public final class CostOutput {
  private static final List<String> FIGURES =
      List.of(
          "input_tokens",
          "output_tokens",
          "cache_read_tokens",
          "cache_write_tokens",
          "total_tokens",
          "cost_usd",
          "estimated");
  private static final List<String> LAYERS =
      List.of(
          "persona",
          "brief",
          "decisions",
          "task",
          "dependencies",
          "messages",
          "scratch",
          "diff",
          "tests",
          "instructions");
  private static final int BAR_CELLS = 20;

  private CostOutput() {}

  public static void bars(Printer printer, CostReport report) {
    if (report.rows().isEmpty()) {
      printer.say(
          Mark.STEP,
          "No usage is recorded for that. List the projects with: rallish cost --by project");
      return;
    }
    boolean byCost =
        report.costUsd() != null
            && report.costUsd().signum() > 0
            && report.by() != CostReport.By.LAYER;
    Function<CostReport.Row, Double> size =
        row -> byCost ? row.knownCostUsd().doubleValue() : (double) row.usage().totalTokens();
    double most =
        report.rows().stream()
            .map(size)
            .max(Comparator.naturalOrder())
            .filter(each -> each > 0)
            .orElse(1.0);
    TextTable.print(
        printer,
        List.of(report.by().name(), "TURNS", "TOKENS", "COST", byCost ? "BY COST" : "BY TOKENS"),
        report.rows().stream()
            .filter(row -> report.by() != CostReport.By.LAYER || row.turns() > 0)
            .map(
                row ->
                    List.of(
                        Clip.line(row.key(), 60),
                        Integer.toString(row.turns()),
                        (row.usage().estimated() ? "~" : "")
                            + Formats.tokens(row.usage().totalTokens()),
                        report.by() == CostReport.By.LAYER
                            ? ""
                            : Formats.shortCost(row.usage().costUsd(), row.knownCostUsd()),
                        (printer.fancy() ? "█" : "#")
                            .repeat((int) Math.ceil(size.apply(row) / most * BAR_CELLS))))
            .toList());
    if (report.by() == CostReport.By.LAYER) {
      printer.say(
          Mark.NONE,
          "The layers are what rallish sent. The rest is the agents' own reading and writing.");
    }
    printer.say(
        Mark.HEAD,
        (report.estimated() ? "About " : "")
            + Words.count(report.totalTokens(), "token")
            + ", "
            + (report.costUsd() != null
                ? Formats.dollars(report.costUsd())
                : report.knownCostUsd().signum() == 0
                    ? "cost unknown"
                    : Formats.dollars(report.knownCostUsd()) + " plus turns of unknown cost")
            + (report.notionalCostUsd().signum() > 0
                ? ". Of that, "
                    + Formats.dollars(report.notionalCostUsd())
                    + " is notional: it ran on a subscription."
                : ""));
    report
        .unpriced()
        .forEach(
            model ->
                printer.hint(
                    "The cost of " + model + " is not known. " + BudgetStatus.howToPrice(model)));
  }

  public static void csv(Printer printer, CostReport report, boolean entries) {
    if (!entries) {
      line(
          printer,
          Stream.of(List.of(Json.word(report.by()), "turns"), FIGURES, List.of("known_cost_usd")));
      report
          .rows()
          .forEach(
              row ->
                  line(
                      printer,
                      Stream.of(
                          List.of(row.key(), row.turns()),
                          figures(row.usage()),
                          List.of(row.knownCostUsd().toPlainString()))));
      return;
    }
    line(
        printer,
        Stream.of(
            List.of(
                "at",
                "project",
                "task",
                "session",
                "turn",
                "role",
                "runtime",
                "model",
                "outcome",
                "notional"),
            FIGURES,
            LAYERS.stream().map(layer -> layer + "_bytes").toList()));
    for (LedgerEntry entry : report.entries()) {
      line(
          printer,
          Stream.of(
              List.of(
                  entry.at(),
                  requireNonNullElse(entry.project(), ""),
                  entry.task(),
                  entry.session(),
                  entry.turn(),
                  entry.role(),
                  entry.runtime(),
                  requireNonNullElse(entry.model(), ""),
                  entry.outcome(),
                  entry.notional()),
              figures(entry.usage()),
              LAYERS.stream().map(layer -> entry.layers().getOrDefault(layer, 0)).toList()));
    }
  }

  private static List<Object> figures(Usage usage) {
    return List.of(
        usage.inputTokens(),
        usage.outputTokens(),
        usage.cacheReadTokens(),
        usage.cacheWriteTokens(),
        usage.totalTokens(),
        usage.costUsd() == null ? "" : usage.costUsd().toPlainString(),
        usage.estimated());
  }

  private static void line(Printer printer, Stream<List<?>> cells) {
    printer.plain(
        cells
            .flatMap(List::stream)
            .map(cell -> StringEscapeUtils.escapeCsv(sanitize(cell.toString())))
            .collect(joining(",")));
  }

  /** A spreadsheet would run a cell that starts like a formula. */
  private static String sanitize(String cell) {
    String text = Printer.sanitize(cell);
    return text.matches("(?s)\\s*[=+@-].*") ? "'" + text : text;
  }
}
