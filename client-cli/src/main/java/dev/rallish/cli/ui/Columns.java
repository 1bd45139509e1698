package dev.rallish.cli.ui;

import java.util.regex.Pattern;

/** How much room text takes on a terminal. */
final class Columns {
  private static final Pattern CHARACTER = Pattern.compile("\\X");
  private static final Pattern WIDE =
      Pattern.compile(
          "[\\p{IsHan}\\p{IsHangul}\\p{IsHiragana}\\p{IsKatakana}\\p{IsEmoji_Presentation}\\u3000-\\u303F\\uFF01-\\uFF60]");

  private Columns() {}

  static int width(String text) {
    return text.chars().allMatch(each -> each < 0x300)
        ? text.length()
        : CHARACTER
            .matcher(text)
            .results()
            .mapToInt(each -> WIDE.matcher(each.group()).lookingAt() ? 2 : 1)
            .sum();
  }

  static String padded(String text, int width) {
    return text + " ".repeat(Math.max(0, width - width(text)));
  }
}
