package dev.rallish.cli.ui;

/** What starts a line: a coloured glyph on a terminal, and ASCII elsewhere. */
public enum Mark {
  HEAD("◆", "*", TextStyle.ACCENT),
  STEP("◇", "-", TextStyle.ACCENT),
  OK("✓", "+", TextStyle.GOOD),
  WARNING("⚠", "!", TextStyle.CAUTION),
  ERROR("■", "x", TextStyle.BAD),
  NEXT("└", ">", TextStyle.FAINT),
  NONE(" ", " ", TextStyle.FAINT);

  private final String glyph;
  private final String ascii;
  private final TextStyle style;

  Mark(String glyph, String ascii, TextStyle style) {
    this.glyph = glyph;
    this.ascii = ascii;
    this.style = style;
  }

  String text(boolean fancy) {
    return fancy ? style.paint(glyph) : ascii;
  }
}
