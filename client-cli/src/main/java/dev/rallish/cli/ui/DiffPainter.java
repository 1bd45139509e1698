package dev.rallish.cli.ui;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Shows a diff on a terminal, a line at a time. */
final class DiffPainter extends OutputStream {
  private final Printer printer;
  private final ByteArrayOutputStream line = new ByteArrayOutputStream();

  DiffPainter(Printer printer) {
    this.printer = printer;
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    for (int i = offset; i < offset + length; i++) {
      write(bytes[i]);
    }
  }

  @Override
  public void write(int next) {
    if (next != '\n') {
      line.write(next);
      return;
    }
    String text = line.toString(UTF_8);
    line.reset();
    printer.print(
        tone(text).map(style -> printer.paint(style, text)).orElseGet(() -> Printer.sanitize(text))
            + "\n");
  }

  private static Optional<TextStyle> tone(String text) {
    return Stream.of(
            Map.entry("diff ", TextStyle.STRONG),
            Map.entry("index ", TextStyle.FAINT),
            Map.entry("--- ", TextStyle.FAINT),
            Map.entry("+++ ", TextStyle.FAINT),
            Map.entry("@@", TextStyle.ACCENT),
            Map.entry("+", TextStyle.GOOD),
            Map.entry("-", TextStyle.BAD))
        .filter(entry -> text.startsWith(entry.getKey()))
        .map(Map.Entry::getValue)
        .findFirst();
  }
}
