package dev.rallish.cli.ui;

import java.util.List;

/** Lines at the foot of a terminal that are drawn again and again. */
final class Redraw {
  private Redraw() {}

  /** With wrapping off, each takes one row whatever the width, so they can be erased. */
  static String rows(List<String> rows) {
    return rows.isEmpty() ? "" : "\033[?7l" + String.join("\n", rows) + "\n\033[?7h";
  }

  static String erase(int rows) {
    return rows == 0 ? "" : "\r\033[" + rows + "A\033[J";
  }
}
