package dev.rallish.cli.ui;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Rows in columns, under a faint heading. */
public final class TextTable {
  private TextTable() {}

  public static void print(Printer printer, List<String> heading, List<List<String>> body) {
    List<List<String>> rows = Stream.concat(Stream.of(heading), body.stream()).toList();
    int[] widths =
        IntStream.range(0, heading.size())
            .map(
                column ->
                    rows.stream().mapToInt(row -> Columns.width(row.get(column))).max().orElse(0))
            .toArray();
    Function<List<String>, String> line =
        row ->
            IntStream.range(0, row.size())
                .mapToObj(column -> Columns.padded(row.get(column), widths[column]))
                .collect(joining("  "))
                .stripTrailing();
    printer.print(printer.paint(TextStyle.FAINT, line.apply(heading)) + "\n");
    body.forEach(row -> printer.plain(line.apply(row)));
  }
}
