package dev.rallish.cli.ui;

import dev.rallish.contract.Output;
import dev.rallish.engine.session.Event;
import dev.rallish.platform.text.Clip;
import java.util.ArrayDeque;
import java.util.List;
import java.util.stream.Stream;

/**
 * A session's formatted log so far, with what its agent is printing now. One thread feeds it, and
 * another reads it.
 */
public final class Transcript {
  private static final int MAX_LINES = 2_000;
  private static final int MAX_LIVE_CHARS = 4_000;

  private final Printer printer;
  private final EventFormatter formatter;
  private final ArrayDeque<String> lines = new ArrayDeque<>();
  private String live = "";

  public Transcript(Printer printer) {
    this.printer = printer;
    this.formatter = EventFormatter.ofLog(printer, false);
  }

  public synchronized void on(Event event) {
    if (event instanceof Event.TurnStarted
        || event instanceof Event.TurnFinished
        || event instanceof Event.Ended) {
      live = "";
    }
    formatter.format(event).lines().forEach(lines::add);
    while (lines.size() > MAX_LINES) {
      lines.remove();
    }
  }

  public synchronized void on(Output output) {
    live =
        Clip.tail(
            live
                + (output.kind() == Output.Kind.TOOL ? "\n" + output.text() + "\n" : output.text()),
            MAX_LIVE_CHARS);
  }

  public synchronized void printedSoFar(String text) {
    live = Clip.tail(text, MAX_LIVE_CHARS);
  }

  public synchronized List<String> lines() {
    return Stream.concat(
            lines.stream(),
            live.split("```rallish", -1)[0]
                .lines()
                .filter(line -> !line.isBlank())
                .map(line -> "  " + printer.paint(TextStyle.FAINT, line)))
        .toList();
  }
}
