package dev.rallish.env;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Takes secrets out of what agents and tests print: secret-looking variables' values, and known key
 * shapes.
 */
public final class Redactor {
  private static final String MASK = "[redacted]";
  private static final Pattern SECRET_NAME =
      Pattern.compile("(?i)KEY|TOKEN|SECRET|PASSW|CREDENTIAL|AUTH(?!OR)|_PAT$");

  /** These name a kind of secret, or where one is, and hold ordinary words. */
  private static final Pattern HARMLESS_NAME =
      Pattern.compile(
          "(?i).*_(MODE|TYPE|METHOD|PROVIDER|BACKEND|NAME|USER|USERNAME|ENABLED|FILE|PATH|DIR|SOCK)");

  /** Too short, a number or a path: masking it would garble more than it hid. */
  private static final Pattern HARMLESS_VALUE =
      Pattern.compile("(?s).{0,7}|\\d+|/[\\w.-]+/[\\w./-]+");

  private static final String KEY_BLOCK = "-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----";
  private static final Pattern OPEN_KEY_BLOCK =
      Pattern.compile(KEY_BLOCK + "[\\sA-Za-z0-9+/=]*+\\z|-----BEGIN [A-Z ]{0,32}-{0,4}\\z");
  private static final Pattern SHAPES =
      Pattern.compile(
          String.join(
              "|",
              "\\b(?:sk-[\\w-]{20,}|gh[pousr]_\\w{30,}|github_pat_\\w{30,}|glpat-[\\w-]{20,}|npm_\\w{36}|xox[abprs]-[\\w-]{10,}|AKIA[A-Z0-9]{16}|AIza[\\w-]{35})",
              KEY_BLOCK + "(?:\\s++[A-Za-z0-9+/=]{4,}+(?=[\\r\\n]|\\z))++"));
  private static final int MAX_HELD_CHARS = 8 << 10;

  private final List<String> secrets;

  Redactor(Map<String, String> variables) {
    secrets =
        variables.entrySet().stream()
            .filter(entry -> SECRET_NAME.matcher(entry.getKey()).find())
            .filter(entry -> !HARMLESS_NAME.matcher(entry.getKey()).matches())
            .map(entry -> entry.getValue().strip())
            .filter(value -> !HARMLESS_VALUE.matcher(value).matches())
            .sorted(Comparator.comparingInt(String::length).reversed())
            .toList();
  }

  public String redact(String text) {
    return SHAPES.matcher(withoutValues(text)).replaceAll(MASK);
  }

  /** For text that comes in chunks, which may split a secret. */
  public Chunks chunks() {
    return new Chunks();
  }

  private String withoutValues(String text) {
    String rest = text;
    for (String secret : secrets) {
      rest = rest.replace(secret, MASK);
    }
    return rest;
  }

  /** Holds back the end of the text for as long as it could be the start of a secret. */
  public final class Chunks {
    private String held = "";

    /** Returns what is now safe to show. */
    public String next(String chunk) {
      String text = withoutValues(held + chunk);
      int earliest = Math.max(0, text.length() - MAX_HELD_CHARS);
      int cut = text.length();
      for (String secret : secrets) {
        cut = Math.min(cut, startOfPrefix(text, secret));
      }
      Matcher block = OPEN_KEY_BLOCK.matcher(text).region(earliest, text.length());
      if (block.find()) {
        cut = Math.min(cut, block.start());
      }
      while (cut > earliest && !Character.isWhitespace(text.charAt(cut - 1))) {
        cut--;
      }
      if (cut > 0 && Character.isHighSurrogate(text.charAt(cut - 1))) {
        cut--;
      }
      held = text.substring(cut);
      return SHAPES.matcher(text.substring(0, cut)).replaceAll(MASK);
    }

    /** Returns what was held back. */
    public String flush() {
      String rest = redact(held);
      held = "";
      return rest;
    }

    private static int startOfPrefix(String text, String secret) {
      int start = Math.max(0, text.length() - secret.length());
      while (start < text.length()
          && !text.regionMatches(start, secret, 0, text.length() - start)) {
        start++;
      }
      return start;
    }
  }
}
