package dev.rallish.cli.ui;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Shows a diff on a terminal, a line at a time. */
final class DiffPainter extends OutputStream {
  private final Pane pane;
  private final ByteArrayOutputStream line = new ByteArrayOutputStream();

  DiffPainter(Pane pane) {
    this.pane = pane;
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
    pane.print(
        tone(text).map(tone -> pane.paint(tone, text)).orElseGet(() -> Pane.inert(text)) + "\n");
  }

  private static Optional<Tone> tone(String text) {
    return Stream.of(
            Map.entry("diff ", Tone.STRONG),
            Map.entry("index ", Tone.FAINT),
            Map.entry("--- ", Tone.FAINT),
            Map.entry("+++ ", Tone.FAINT),
            Map.entry("@@", Tone.ACCENT),
            Map.entry("+", Tone.GOOD),
            Map.entry("-", Tone.BAD))
        .filter(entry -> text.startsWith(entry.getKey()))
        .map(Map.Entry::getValue)
        .findFirst();
  }
}
