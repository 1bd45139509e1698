package dev.rallish.cli.ui;

import dev.rallish.contract.Overview;
import dev.rallish.platform.text.Clip;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jline.utils.AttributedString;
import org.jline.utils.AttributedStringBuilder;
import org.jline.utils.AttributedStyle;

/** Lays out the terminal's dashboard for a screen of any size. Pure. */
public record DashboardLayout(int width, int height) {
  private static final AttributedStyle FAINT = AttributedStyle.DEFAULT.faint();
  private static final int DETAIL_ROWS = 3;

  /** The list, scrolled so that the selected row shows. */
  public List<AttributedString> list(
      Overview overview,
      boolean filtered,
      List<DashboardRows.Row> rows,
      int selected,
      String message,
      Printer printer) {
    var body = new ArrayList<AttributedString>();
    int cursor = 0;
    int[] widths = {
      widest(rows, DashboardRows.Row::id, 14),
      widest(rows, DashboardRows.Row::state, 13),
      width < 70 ? 0 : widest(rows, DashboardRows.Row::project, 16),
      width < 90 ? 0 : widest(rows, DashboardRows.Row::progress, 24)
    };
    for (int i = 0; i < rows.size(); i++) {
      DashboardRows.Section section = rows.get(i).section();
      if (i == 0 || rows.get(i - 1).section() != section) {
        body.add(AttributedString.EMPTY);
        body.add(
            text(
                " " + section.name().replace('_', ' '),
                section == DashboardRows.Section.NEEDS_YOU
                    ? AttributedStyle.BOLD.foreground(AttributedStyle.YELLOW)
                    : FAINT));
      }
      cursor = i == selected ? body.size() : cursor;
      body.add(row(rows.get(i), widths, i == selected));
    }
    if (rows.isEmpty()) {
      body.addAll(
          List.of(
              AttributedString.EMPTY,
              text(
                  " Nothing has run yet. In another terminal, try: "
                      + printer.withProgramName("rallish demo"),
                  AttributedStyle.DEFAULT)));
    }
    List<AttributedString> foot =
        rows.isEmpty() || height < 14 ? List.of() : detail(rows.get(selected), printer);
    int room = Math.max(1, height - 2 - foot.size());
    return framed(
        heading(overview, filtered),
        body.subList(
            Math.clamp(cursor - room + 2L, 0, Math.max(0, Math.min(cursor, body.size() - room))),
            body.size()),
        foot,
        message,
        "↑↓ select   enter follow   c clean   q quit");
  }

  /**
   * Wraps enough of a transcript's last lines to scroll {@code back} rows up. A {@link Printer} has
   * already sanitized the lines.
   */
  public List<AttributedString> wrapped(List<String> lines, int back) {
    var rows = new ArrayList<AttributedString>();
    for (String line : lines.subList(Math.max(0, lines.size() - height - back), lines.size())) {
      rows.addAll(
          AttributedString.fromAnsi(line.replace("\t", "  "))
              .columnSplitLength(Math.max(2, width)));
    }
    return rows;
  }

  public int maxScroll(List<AttributedString> rows) {
    return Math.max(0, rows.size() - Math.max(1, height - 2));
  }

  /** The end of a transcript, scrolled up by {@code back} rows. */
  public List<AttributedString> transcript(
      String title, List<AttributedString> rows, int back, String message) {
    return framed(
        text(" " + title, AttributedStyle.BOLD),
        rows.subList(maxScroll(rows) - back, rows.size()),
        List.of(),
        message,
        "↑↓ scroll   esc back   q quit");
  }

  private List<AttributedString> framed(
      AttributedString heading,
      List<AttributedString> body,
      List<AttributedString> foot,
      String message,
      String keys) {
    var lines = new ArrayList<>(List.of(heading));
    int room = Math.max(1, height - 2 - foot.size());
    Stream.concat(body.stream(), Stream.generate(() -> AttributedString.EMPTY))
        .limit(room)
        .forEach(lines::add);
    lines.addAll(foot);
    lines.add(
        message.isEmpty()
            ? text(" " + keys, FAINT)
            : text(" " + message, AttributedStyle.DEFAULT.foreground(AttributedStyle.YELLOW)));
    return lines.stream().limit(height).map(line -> line.columnSubSequence(0, width)).toList();
  }

  private static AttributedString heading(Overview overview, boolean filtered) {
    Overview.Spending today = overview.today();
    return new AttributedStringBuilder()
        .append(" ◆ rallish", AttributedStyle.BOLD.foreground(AttributedStyle.CYAN))
        .append(
            overview.needsTotal() == 0
                ? "   nothing needs you"
                : "   "
                    + overview.needsTotal()
                    + (overview.needsTotal() == 1 ? " needs you" : " need you"),
            overview.needsTotal() == 0
                ? FAINT
                : AttributedStyle.BOLD.foreground(AttributedStyle.YELLOW))
        .append("   " + overview.sessions().getOrDefault("running", 0) + " running")
        .append(
            "   today "
                + Formats.shortCost(today.costUsd(), today.knownCostUsd())
                + (today.capUsd() == null ? "" : " of " + Formats.dollars(today.capUsd()))
                + ", "
                + Formats.tokens(today.totalTokens())
                + (filtered ? " tokens in all projects" : " tokens"),
            FAINT)
        .toAttributedString();
  }

  private static AttributedString row(DashboardRows.Row row, int[] widths, boolean selected) {
    int colour =
        row.section() == DashboardRows.Section.NEEDS_YOU
            ? AttributedStyle.YELLOW
            : row.state().matches("completed|done")
                ? AttributedStyle.GREEN
                : row.state().equals("failed") ? AttributedStyle.RED : AttributedStyle.CYAN;
    return new AttributedStringBuilder()
        .append(selected ? " ▸ " : "   ", AttributedStyle.BOLD.foreground(AttributedStyle.CYAN))
        .append(cell(row.id(), widths[0], selected ? AttributedStyle.BOLD : FAINT))
        .append(cell(row.state(), widths[1], AttributedStyle.DEFAULT.foreground(colour)))
        .append(cell(row.project(), widths[2], FAINT))
        .append(cell(row.progress(), widths[3], FAINT))
        .append(
            text(
                Clip.line(row.title(), 400),
                selected ? AttributedStyle.BOLD : AttributedStyle.DEFAULT))
        .toAttributedString();
  }

  private List<AttributedString> detail(DashboardRows.Row row, Printer printer) {
    var lines = new ArrayList<>(List.of(text("─".repeat(width), FAINT)));
    List<AttributedString> detail =
        text(Clip.line(row.detail(), 1_000), AttributedStyle.DEFAULT)
            .columnSplitLength(Math.max(2, width - 2));
    Stream.concat(detail.stream(), Stream.generate(() -> AttributedString.EMPTY))
        .limit(DETAIL_ROWS - 1)
        .forEach(
            line ->
                lines.add(
                    new AttributedStringBuilder().append(" ").append(line).toAttributedString()));
    lines.add(
        text(
            " "
                + (detail.size() >= DETAIL_ROWS && row.session() != null
                    ? "There is more. Press enter to read all of it."
                    : printer.withProgramName(DashboardRows.advice(row))),
            AttributedStyle.DEFAULT.foreground(AttributedStyle.CYAN)));
    return lines;
  }

  private static int widest(
      List<DashboardRows.Row> rows, Function<DashboardRows.Row, String> column, int most) {
    return Math.min(
        most,
        rows.stream()
            .mapToInt(row -> text(column.apply(row), FAINT).columnLength())
            .max()
            .orElse(0));
  }

  private static AttributedString cell(String value, int columns, AttributedStyle style) {
    AttributedString cut = text(value, style).columnSubSequence(0, columns);
    return columns == 0
        ? AttributedString.EMPTY
        : new AttributedStringBuilder()
            .append(cut)
            .append(" ".repeat(Math.max(0, columns + 2 - cut.columnLength())))
            .toAttributedString();
  }

  private static AttributedString text(String value, AttributedStyle style) {
    return new AttributedString(Printer.sanitize(value).replaceAll("[\\n\\t]", " "), style);
  }
}
