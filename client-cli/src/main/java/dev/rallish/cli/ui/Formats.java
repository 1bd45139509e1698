package dev.rallish.cli.ui;

import dev.rallish.contract.Budget;
import dev.rallish.contract.SessionView;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Formats numbers, times and costs for display. */
final class Formats {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("EEE yyyy-MM-dd HH:mm", Locale.ENGLISH)
          .withZone(ZoneId.systemDefault());
  private static final int BAR_CELLS = 10;

  private Formats() {}

  /** 950, 12.3k, 1.2M. */
  static String tokens(long count) {
    String text =
        count < 1_000
            ? Long.toString(count)
            : count < 999_950
                ? String.format(Locale.ROOT, "%.1fk", count / 1e3)
                : String.format(Locale.ROOT, "%.1fM", count / 1e6);
    return text.replace(".0", "");
  }

  static String dateTime(Instant time) {
    return TIME.format(time);
  }

  /** 42s, 3m05s, 1h, 1h20m. */
  static String duration(double seconds) {
    long whole = (long) seconds;
    if (whole < 60) {
      return seconds < 10 && seconds != whole
          ? String.format(Locale.ROOT, "%.1fs", seconds)
          : whole + "s";
    }
    String text =
        whole < 3_600
            ? String.format(Locale.ROOT, "%dm%02ds", whole / 60, whole % 60)
            : String.format(Locale.ROOT, "%dh%02dm", whole / 3_600, whole % 3_600 / 60);
    return text.replaceFirst("00[sm]$", "");
  }

  /** Rounds to cents, but shows more digits for a small cost so that it does not appear as zero. */
  static String dollars(BigDecimal usd) {
    boolean tiny = usd.signum() > 0 && usd.compareTo(new BigDecimal("0.1")) < 0;
    return "$"
        + usd.setScale(tiny ? 4 : 2, tiny ? RoundingMode.UP : RoundingMode.HALF_UP).toPlainString();
  }

  /** A cost that fits in a table column. */
  static String shortCost(@Nullable BigDecimal whole, BigDecimal known) {
    return whole != null ? dollars(whole) : known.signum() == 0 ? "?" : dollars(known) + "+";
  }

  static String cost(SessionView session) {
    if (session.usage().costUsd() != null) {
      return dollars(session.usage().costUsd());
    }
    return session.knownCostUsd().signum() == 0
        ? "cost unknown"
        : dollars(session.knownCostUsd()) + " plus turns of unknown cost";
  }

  /** A bar for each budget that the session has. */
  static String bars(Printer printer, SessionView session, double elapsedSeconds) {
    Budget budget = session.budget();
    long used = session.usage().totalTokens();
    var bars = new ArrayList<String>();
    if (budget.maxTurns() != null) {
      bars.add(
          bar(
              printer,
              "turns",
              session.turns() / budget.maxTurns().doubleValue(),
              session.turns() + "/" + budget.maxTurns()));
    }
    if (budget.maxTokens() != null) {
      bars.add(
          bar(
              printer,
              "tokens",
              used / budget.maxTokens().doubleValue(),
              tokens(used) + "/" + tokens(budget.maxTokens())));
    }
    if (budget.deadlineMinutes() != null) {
      double limit = budget.deadlineMinutes().doubleValue() * 60;
      bars.add(
          bar(
              printer,
              "time",
              elapsedSeconds / limit,
              duration(Math.floor(elapsedSeconds)) + "/" + duration(limit)));
    }
    if (budget.maxCostUsd() != null) {
      bars.add(
          bar(
              printer,
              "cost",
              session.knownCostUsd().doubleValue() / budget.maxCostUsd().doubleValue(),
              dollars(session.knownCostUsd()) + "/" + dollars(budget.maxCostUsd())));
    }
    return String.join("  ", bars);
  }

  private static String bar(Printer printer, String name, double share, String figure) {
    int full = (int) Math.min(BAR_CELLS, Math.ceil(share * BAR_CELLS));
    String cells =
        printer.fancy()
            ? (share >= 0.8 ? TextStyle.CAUTION : TextStyle.ACCENT).paint("█".repeat(full))
                + TextStyle.FAINT.paint("░".repeat(BAR_CELLS - full))
            : "[" + "#".repeat(full) + ".".repeat(BAR_CELLS - full) + "]";
    return printer.paint(TextStyle.FAINT, name) + " " + cells + " " + figure;
  }
}
