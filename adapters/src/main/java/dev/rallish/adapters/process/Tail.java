package dev.rallish.adapters.process;

/** The end of a text that may grow without limit. Safe for any thread. */
public final class Tail {
  private final int maxChars;
  private final StringBuilder text = new StringBuilder();

  public Tail(int maxChars) {
    this.maxChars = maxChars;
  }

  public synchronized void append(String more) {
    text.append(more, Math.max(0, more.length() - maxChars - 1), more.length());
    if (text.length() > 2 * maxChars) {
      text.delete(0, text.length() - maxChars - 1);
    }
  }

  /**
   * Starts at a word boundary if one is near, because redaction would miss a secret that is cut.
   */
  @Override
  public synchronized String toString() {
    if (text.length() <= maxChars) {
      return text.toString();
    }
    int start = text.length() - maxChars;
    for (int i = start; i < start + maxChars / 4; i++) {
      if (Character.isWhitespace(text.charAt(i))) {
        return text.substring(i + 1);
      }
    }
    for (int i = start; i < start + maxChars / 4; i++) {
      if ("\"',;{}<>".indexOf(text.charAt(i)) >= 0) {
        return text.substring(i + 1);
      }
    }
    return text.substring(Character.isLowSurrogate(text.charAt(start)) ? start + 1 : start);
  }
}
