package dev.rallish.team.place.branch;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Merges a team's memory entry by entry. A merge by lines would keep twice an entry that both sides
 * added, and would fold together the lines that two entries have in common.
 */
public final class Entries {
  private static final Pattern MEMORY =
      Pattern.compile("(decisions|agents/.+/(history|MEMORY))(-archive)?\\.md");
  private static final Pattern START = Pattern.compile("(?<=\n)(?=### )");
  private static final Pattern BLANK_LINE = Pattern.compile("\n\n");

  private Entries() {}

  public static boolean areIn(String path) {
    return MEMORY.matcher(path).matches();
  }

  /** Ours, less what they removed, and with what they added. */
  public static byte[] merged(byte[] base, byte[] ours, byte[] theirs) {
    return merged(START, base, ours, theirs);
  }

  /** As {@code git notes append} parts them. */
  static byte[] mergedParagraphs(byte[] base, byte[] ours, byte[] theirs) {
    return merged(BLANK_LINE, base, ours, theirs);
  }

  private static byte[] merged(Pattern border, byte[] base, byte[] ours, byte[] theirs) {
    Set<String> old = keys(parts(border, base));
    Set<String> stillTheirs = keys(parts(border, theirs));
    var all = new ArrayList<>(parts(border, ours));
    Set<String> known = keys(all);
    all.removeIf(part -> old.contains(key(part)) && !stillTheirs.contains(key(part)));
    for (String part : parts(border, theirs)) {
      if (!old.contains(key(part)) && known.add(key(part))) {
        boolean preamble = border.equals(START) && !part.startsWith("### ");
        all.add(preamble ? 0 : all.size(), part);
      }
    }
    var text = new StringBuilder();
    for (String part : all) {
      String end = text.substring(Math.max(0, text.length() - 3)).replace("\r", "");
      if (!end.isEmpty() && !end.endsWith("\n\n")) {
        text.append(end.endsWith("\n") ? "\n" : "\n\n");
      }
      text.append(part);
    }
    return text.toString().getBytes(StandardCharsets.ISO_8859_1);
  }

  /** One character a byte, so that every byte comes back as it was. */
  private static List<String> parts(Pattern border, byte[] bytes) {
    return border
        .splitAsStream(new String(bytes, StandardCharsets.ISO_8859_1))
        .filter(part -> !part.isBlank())
        .toList();
  }

  private static Set<String> keys(List<String> parts) {
    return new HashSet<>(parts.stream().map(Entries::key).toList());
  }

  private static String key(String part) {
    return part.replace("\r\n", "\n").strip();
  }
}
