package dev.rallish.repo.team.storage.branch;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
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
    var gone = new HashSet<>(old);
    gone.removeAll(keys(parts(border, theirs)));
    var all = new ArrayList<>(parts(border, ours));
    Set<String> known = keys(all);
    for (String part : parts(border, theirs)) {
      if (!old.contains(key(part)) && known.add(key(part)) && !extend(all, gone, part)) {
        boolean preamble = border.equals(START) && !part.startsWith("### ");
        all.add(preamble ? 0 : all.size(), part);
      }
    }
    all.removeIf(part -> gone.contains(key(part)));
    return joined(all);
  }

  /**
   * Many histories are one list, or end in one. Lines that they added to the end of an entry go to
   * the end of ours, which would otherwise stand twice.
   *
   * @param gone the entries that they no longer have as they were
   */
  private static boolean extend(List<String> ours, Set<String> gone, String their) {
    Optional<String> stem =
        gone.stream()
            .filter(old -> key(their).startsWith(old + "\n"))
            .max(Comparator.comparingInt(String::length));
    for (int i = 0; stem.isPresent() && i < ours.size(); i++) {
      String our = ours.get(i);
      if ((key(our) + "\n").startsWith(stem.get() + "\n")) {
        String added = key(their).substring(shared(key(our), key(their)));
        int end = our.stripTrailing().length();
        ours.set(
            i,
            our.substring(0, end)
                + (our.contains("\r\n") ? added.replace("\n", "\r\n") : added)
                + our.substring(end));
        return true;
      }
    }
    return false;
  }

  /** The length of the whole lines that both start with, less the line ends after them. */
  private static int shared(String one, String other) {
    int differs = Arrays.mismatch((one + "\n").toCharArray(), (other + "\n").toCharArray());
    int end = differs < 0 ? other.length() : (one + "\n").lastIndexOf('\n', differs - 1);
    while (other.startsWith("\n", end - 1)) {
      end--;
    }
    return end;
  }

  private static byte[] joined(List<String> parts) {
    var text = new StringBuilder();
    for (String part : parts) {
      String end = text.substring(Math.max(0, text.length() - 3)).replace("\r", "");
      if (!end.isEmpty() && !end.endsWith("\n\n")) {
        text.append((part.contains("\r\n") ? "\r\n" : "\n").repeat(end.endsWith("\n") ? 1 : 2));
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
