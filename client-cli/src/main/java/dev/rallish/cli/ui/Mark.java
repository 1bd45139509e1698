package dev.rallish.cli.ui;

/** What starts a line: a coloured glyph on a terminal, and ASCII elsewhere. */
public enum Mark {
  HEAD("◆", "*", Tone.ACCENT),
  STEP("◇", "-", Tone.ACCENT),
  OK("✓", "+", Tone.GOOD),
  WARNING("⚠", "!", Tone.CAUTION),
  ERROR("■", "x", Tone.BAD),
  NEXT("└", ">", Tone.FAINT),
  NONE(" ", " ", Tone.FAINT);

  private final String glyph;
  private final String ascii;
  private final Tone tone;

  Mark(String glyph, String ascii, Tone tone) {
    this.glyph = glyph;
    this.ascii = ascii;
    this.tone = tone;
  }

  String text(boolean fancy) {
    return fancy ? tone.paint(glyph) : ascii;
  }
}
