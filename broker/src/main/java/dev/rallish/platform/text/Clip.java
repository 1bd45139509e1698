package dev.rallish.platform.text;

import java.text.BreakIterator;
import java.util.Locale;

/** Shortens text without splitting a character, such as an accented letter or a combined emoji. */
public final class Clip {
  private static final String ELLIPSIS = "...";

  /** More than the longest character that people write, in UTF-16 units. */
  private static final int WINDOW = 64;

  private Clip() {}

  /** The start of the text, within {@code maxChars}, marked if it was cut. */
  public static String head(String text, int maxChars) {
    if (text.length() <= maxChars) {
      return text;
    }
    String mark = mark(maxChars);
    return text.substring(0, boundary(text, Math.max(0, maxChars - mark.length()), false)) + mark;
  }

  /** The end of the text, within {@code maxChars}, marked if it was cut. */
  public static String tail(String text, int maxChars) {
    if (text.length() <= maxChars) {
      return text;
    }
    String mark = mark(maxChars);
    int start = text.length() - Math.max(0, maxChars - mark.length());
    return mark + text.substring(boundary(text, start, true));
  }

  private static String mark(int maxChars) {
    return ELLIPSIS.substring(0, Math.clamp(maxChars, 0, ELLIPSIS.length()));
  }

  /** The end of the text, within {@code maxBytes} of UTF-8. */
  public static String tailBytes(String text, int maxBytes) {
    int start = text.length();
    for (int bytes = 0; start > 0; ) {
      int point = text.codePointBefore(start);
      bytes += point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
      if (bytes > maxBytes) {
        break;
      }
      start -= Character.charCount(point);
    }
    return text.substring(boundary(text, start, true));
  }

  /** The text on one line, within {@code maxChars}. */
  public static String line(String text, int maxChars) {
    return head(head(text.strip(), maxChars * 8).replaceAll("\\s+", " "), maxChars);
  }

  private static int boundary(String text, int at, boolean forward) {
    int from = pointStart(text, Math.max(0, at - WINDOW));
    int to = pointStart(text, Math.min(text.length(), at + WINDOW));
    BreakIterator characters = BreakIterator.getCharacterInstance(Locale.ROOT);
    characters.setText(text.substring(from, to));
    if (at == 0 || at == text.length() || characters.isBoundary(at - from)) {
      return at;
    }
    return from + (forward ? characters.following(at - from) : characters.preceding(at - from));
  }

  /**
   * A character that is longer than the window is cut at the window's edge. That cut must not split
   * a surrogate pair.
   */
  private static int pointStart(String text, int at) {
    return at > 0 && at < text.length() && Character.isLowSurrogate(text.charAt(at)) ? at - 1 : at;
  }
}
