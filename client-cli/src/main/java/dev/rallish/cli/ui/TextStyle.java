package dev.rallish.cli.ui;

/** The colours. They are the terminal's own sixteen, so they suit light and dark themes. */
enum TextStyle {
  ACCENT(36),
  GOOD(32),
  CAUTION(33),
  BAD(31),
  STRONG(1),
  FAINT(2);

  private final int code;

  TextStyle(int code) {
    this.code = code;
  }

  String paint(String text) {
    return "\033[" + code + "m" + text + "\033[0m";
  }
}
