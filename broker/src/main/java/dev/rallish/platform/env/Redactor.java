package dev.rallish.platform.env;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Masks secrets in the output of agents and tests: the values of variables that look secret, the
 * passwords in any variable's URLs, and keys in known formats.
 */
public final class Redactor {
  private static final String MASK = "[redacted]";
  private static final String KEY_BLOCK = "-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----";
  private static final Pattern OPEN_KEY_BLOCK =
      Pattern.compile(KEY_BLOCK + "[\\sA-Za-z0-9+/=]*+\\z|-----BEGIN [A-Z ]{0,32}-{0,4}\\z");
  private static final Pattern KEY_FORMATS =
      Pattern.compile(
          String.join(
              "|",
              "\\b(?:sk-[\\w-]{20,}|gh[pousr]_\\w{30,}|github_pat_\\w{30,}|glpat-[\\w-]{20,}|npm_\\w{36}|xox[abprs]-[\\w-]{10,}|AKIA[A-Z0-9]{16}|AIza[\\w-]{35})",
              KEY_BLOCK + "(?:\\s++[A-Za-z0-9+/=]{4,}+(?=[\\r\\n]|\\z))++"));
  private static final Pattern ESCAPE = Pattern.compile("\\e\\[[0-?]*+[ -/]*+[@-~]|\\e\\(B");
  private static final int MAX_HELD_CHARS = 8 << 10;
  private static final int MAX_PREFIX_CHARS = "password=".length();

  private final List<Secret> secrets;

  Redactor(Map<String, String> variables) {
    secrets =
        variables.entrySet().stream()
            .flatMap(entry -> Secret.in(entry.getKey(), entry.getValue()))
            .distinct()
            .toList();
  }

  public String redact(String text) {
    return masked(text, positionsToMask(text));
  }

  /** For text that comes in chunks, which may split a secret. */
  public Chunks chunks() {
    return new Chunks();
  }

  /** Finds all secrets before any is masked, so that overlapping secrets are masked completely. */
  private BitSet positionsToMask(String text) {
    BitSet hidden = secretPositions(text);
    if (text.indexOf('\u001b') < 0) {
      return hidden;
    }
    // A colour code can split a secret, which is complete again once the escape codes are removed
    // for a terminal.
    var escapes = new BitSet();
    ESCAPE.matcher(text).results().forEach(escape -> escapes.set(escape.start(), escape.end()));
    int[] positions = IntStream.range(0, text.length()).filter(at -> !escapes.get(at)).toArray();
    var plain = new StringBuilder();
    Arrays.stream(positions).forEach(at -> plain.append(text.charAt(at)));
    BitSet found = secretPositions(plain.toString());
    found.stream()
        .forEach(
            at ->
                hidden.set(
                    positions[at], found.get(at + 1) ? positions[at + 1] : positions[at] + 1));
    return hidden;
  }

  private BitSet secretPositions(String text) {
    var hidden = new BitSet();
    for (Secret secret : secrets) {
      for (int at = text.indexOf(secret.text());
          at >= 0;
          at = text.indexOf(secret.text(), at + 1)) {
        hidden.set(at + secret.from(), at + secret.to());
      }
    }
    KEY_FORMATS.matcher(text).results().forEach(shape -> hidden.set(shape.start(), shape.end()));
    return hidden;
  }

  private static String masked(String text, BitSet hidden) {
    var shown = new StringBuilder();
    int end = 0;
    for (int start = hidden.nextSetBit(0); start >= 0; start = hidden.nextSetBit(end)) {
      shown.append(text, end, start).append(MASK);
      end = hidden.nextClearBit(start);
    }
    return shown.append(text, end, text.length()).toString();
  }

  /** Holds back the end of the text for as long as it could be the start of a secret. */
  public final class Chunks {
    private String held = "";

    /** Returns what is now safe to show. */
    public String next(String chunk) {
      String text = held + chunk;
      BitSet hidden = positionsToMask(text);
      int cut = safeEnd(text, hidden);
      held = text.substring(cut);
      return masked(text.substring(0, cut), hidden.get(0, cut));
    }

    /** Returns what was held back. */
    public String flush() {
      String rest = redact(held);
      held = "";
      return rest;
    }

    private int safeEnd(String text, BitSet hidden) {
      int earliest = Math.max(0, text.length() - MAX_HELD_CHARS);
      int cut = text.length();
      for (Secret secret : secrets) {
        cut = Math.min(cut, secret.startOfPrefixIn(text));
      }
      Matcher block = OPEN_KEY_BLOCK.matcher(text).region(earliest, text.length());
      if (block.find()) {
        cut = Math.min(cut, block.start());
      }
      while (cut > earliest
          && (!Character.isWhitespace(text.charAt(cut - 1)) || hidden.get(cut - 1))) {
        cut--;
      }
      // A word that is too long to hold back is cut, but not inside a secret or the prefix that
      // identifies it.
      int next = hidden.nextSetBit(cut);
      if (cut > 0 && cut <= earliest && next >= 0 && next <= cut + MAX_PREFIX_CHARS) {
        cut = hidden.nextClearBit(next);
      }
      return cut > 0 && Character.isHighSurrogate(text.charAt(cut - 1)) ? cut - 1 : cut;
    }
  }
}
