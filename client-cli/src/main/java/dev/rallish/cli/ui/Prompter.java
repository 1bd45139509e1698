package dev.rallish.cli.ui;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.TreeSet;
import java.util.concurrent.CancellationException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Asks a person at a terminal: with the arrow keys, or with typed lines if the output is plain. An
 * answered question takes one line. Ctrl-C throws {@link CancellationException}.
 */
public final class Prompter implements AutoCloseable {
  private final Printer printer;
  private final BufferedReader lines;
  private final @Nullable Keyboard keyboard;
  private int rowsDrawn;

  /** A row of a picker. */
  public record Item(String name, String about) {}

  Prompter(Printer printer, InputStream in) throws IOException {
    this.printer = printer;
    this.lines = new BufferedReader(new InputStreamReader(in, UTF_8));
    this.keyboard = printer.fancy() ? new Keyboard() : null;
  }

  /** Asks the user to choose one option. */
  public String choose(String question, List<String> options, String defaultOption)
      throws IOException {
    return keyboard == null
        ? typedChoice(question, options, defaultOption)
        : keyedChoice(keyboard, question, options, defaultOption);
  }

  private String keyedChoice(
      Keyboard keys, String question, List<String> options, String defaultOption) {
    int at = options.indexOf(defaultOption);
    while (true) {
      String chosen = options.get(at);
      draw(
          List.of(
              Mark.HEAD.text(true)
                  + " "
                  + question
                  + "  "
                  + options.stream()
                      .map(
                          option ->
                              option.equals(chosen)
                                  ? printer.paint(TextStyle.ACCENT, "● " + option)
                                  : printer.paint(TextStyle.FAINT, "○ " + option))
                      .collect(joining("  "))));
      switch (keys.read()) {
        case PREVIOUS -> at = Math.floorMod(at - 1, options.size());
        case NEXT, TOGGLE -> at = (at + 1) % options.size();
        case YES -> at = options.contains("yes") ? options.indexOf("yes") : at;
        case NO -> at = options.contains("no") ? options.indexOf("no") : at;
        case ENTER -> {
          draw(List.of());
          printer.say(Mark.STEP, question + " " + chosen);
          return chosen;
        }
        case BACK, LEAVE, INTERRUPT -> throw new CancellationException();
        case OTHER, CLEAN -> {}
      }
    }
  }

  private String typedChoice(String question, List<String> options, String defaultOption)
      throws IOException {
    while (true) {
      String typed =
          line(question + " (" + String.join("/", options) + ") [" + defaultOption + "]")
              .toLowerCase(Locale.ROOT);
      List<String> matching = options.stream().filter(option -> option.startsWith(typed)).toList();
      if (typed.isEmpty() || matching.size() == 1) {
        return typed.isEmpty() ? defaultOption : matching.getFirst();
      }
    }
  }

  /**
   * Asks the user to pick any number of items. Returns their names, or an empty list if the user
   * quits.
   */
  public List<String> pick(String question, List<Item> items) throws IOException {
    int width = items.stream().mapToInt(item -> item.name().length()).max().orElse(1);
    if (keyboard != null) {
      return keyedPick(keyboard, question, items, width);
    }
    items.forEach(item -> printer.say(Mark.NONE, padded(item, width) + item.about()));
    return Arrays.stream(line(question + " Type their names:").split("[,\\s]+"))
        .filter(name -> !name.isEmpty())
        .toList();
  }

  private List<String> keyedPick(Keyboard keys, String question, List<Item> items, int width) {
    var marked = new TreeSet<Integer>();
    int at = 0;
    while (true) {
      int room = keys.rows() < 4 ? items.size() : Math.min(items.size(), keys.rows() - 3);
      int top = Math.max(0, at + 1 - room);
      var rows = new ArrayList<>(List.of(Mark.HEAD.text(true) + " " + question));
      for (int i = top; i < top + room; i++) {
        rows.add(
            (i == at ? TextStyle.ACCENT.paint("›") : " ")
                + (marked.contains(i) ? TextStyle.GOOD.paint(" ● ") : " ○ ")
                + (i == at
                    ? printer.paint(TextStyle.STRONG, padded(items.get(i), width))
                    : padded(items.get(i), width))
                + printer.paint(TextStyle.FAINT, items.get(i).about()));
      }
      rows.add(
          Mark.NEXT.text(true)
              + printer.paint(TextStyle.FAINT, " ↑↓ move, space marks, enter adds, esc leaves"));
      draw(rows);
      switch (keys.read()) {
        case PREVIOUS -> at = Math.floorMod(at - 1, items.size());
        case NEXT -> at = (at + 1) % items.size();
        case TOGGLE -> {
          if (!marked.remove(at)) {
            marked.add(at);
          }
        }
        case ENTER -> {
          return (marked.isEmpty() ? Stream.of(at) : marked.stream())
              .map(i -> items.get(i).name())
              .toList();
        }
        case BACK, LEAVE -> {
          return List.of();
        }
        case INTERRUPT -> throw new CancellationException();
        case YES, NO, OTHER, CLEAN -> {}
      }
    }
  }

  private static String padded(Item item, int width) {
    return item.name() + " ".repeat(width + 2 - item.name().length());
  }

  private String line(String question) throws IOException {
    printer.print(printer.format(Mark.HEAD, question).stripTrailing() + " ");
    return requireNonNullElse(lines.readLine(), "").strip();
  }

  private void draw(List<String> rows) {
    printer.print(Redraw.erase(rowsDrawn) + Redraw.rows(rows));
    rowsDrawn = rows.size();
  }

  @Override
  public void close() throws IOException {
    if (keyboard != null) {
      draw(List.of());
      keyboard.close();
    }
  }
}
