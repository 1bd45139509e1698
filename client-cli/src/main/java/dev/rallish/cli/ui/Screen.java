package dev.rallish.cli.ui;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jline.utils.AttributedString;
import org.jspecify.annotations.Nullable;

/**
 * The whole terminal, until it is closed. The user's own screen then comes back. One thread uses
 * it.
 */
public final class Screen implements AutoCloseable {
  private final Keyboard keyboard;
  private final Printer printer;
  private List<String> drawn = List.of();
  private @Nullable DashboardLayout size;

  public Screen(Printer printer) throws IOException {
    this.keyboard = new Keyboard();
    this.printer = printer;
    // Alternate screen, no cursor and no wrapping, so an unexpectedly wide character adds no row.
    printer.print("\033[?1049h\033[?25l\033[?7l");
  }

  /** The key that is pressed within this time. */
  public Optional<Key> key(Duration within) {
    return keyboard.poll(within);
  }

  /** Lays out a frame for the size that the terminal has now, and rewrites the rows that differ. */
  public void draw(Function<DashboardLayout, List<AttributedString>> layout) {
    var now =
        new DashboardLayout(
            keyboard.columns() > 0 ? keyboard.columns() : 80,
            keyboard.rows() > 0 ? keyboard.rows() : 24);
    List<String> rows =
        layout.apply(now).stream()
            .map(row -> printer.fancy() ? row.toAnsi() : row.toString())
            .toList();
    var text = new StringBuilder();
    for (int i = 0; i < rows.size(); i++) {
      if (!now.equals(size) || i >= drawn.size() || !drawn.get(i).equals(rows.get(i))) {
        text.append("\033[").append(i + 1).append(";1H\033[2K").append(rows.get(i));
      }
    }
    printer.print(text.toString());
    drawn = rows;
    size = now;
  }

  @Override
  public void close() throws IOException {
    printer.print("\033[?7h\033[?25h\033[?1049l");
    keyboard.close();
  }
}
