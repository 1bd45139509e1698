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
 * Merges a team's memory entry by entry. A line-based merge would duplicate an entry that both
 * sides added, and would collapse the lines that two entries have in common.
 */
public final class EntryMerger {
  private static final Pattern MEMORY =
      Pattern.compile("(decisions|agents/.+/(history|MEMORY))(-archive)?\\.md");
  private static final Pattern START = Pattern.compile("(?<=\n)(?=### )");
  private static final Pattern BLANK_LINE = Pattern.compile("\n\n");

  private EntryMerger() {}

  public static boolean isMemoryFile(String path) {
    return MEMORY.matcher(path).matches();
  }

  /** Returns our entries, without those that they removed and with those that they added. */
  public static byte[] merge(byte[] base, byte[] ours, byte[] theirs) {
    return merge(START, base, ours, theirs);
  }

  /** Merges paragraphs, which is how {@code git notes append} separates notes. */
  static byte[] mergeParagraphs(byte[] base, byte[] ours, byte[] theirs) {
    return merge(BLANK_LINE, base, ours, theirs);
  }

  private static byte[] merge(Pattern separator, byte[] base, byte[] ours, byte[] theirs) {
    Set<String> old = keys(parts(separator, base));
    var gone = new HashSet<>(old);
    gone.removeAll(keys(parts(separator, theirs)));
    var all = new ArrayList<>(parts(separator, ours));
    Set<String> known = keys(all);
    for (String part : parts(separator, theirs)) {
      if (!old.contains(key(part)) && known.add(key(part)) && !extend(all, gone, part)) {
        boolean preamble = separator.equals(START) && !part.startsWith("### ");
        all.add(preamble ? 0 : all.size(), part);
      }
    }
    all.removeIf(part -> gone.contains(key(part)));
    return joined(all);
  }

  /**
   * Many histories are one list, or end with one. Lines that they appended to an entry are appended
   * to our version of it. Otherwise the entry would appear twice.
   *
   * @param gone the entries that they changed or removed
   */
  private static boolean extend(List<String> ours, Set<String> gone, String their) {
    Optional<String> original =
        gone.stream()
            .filter(old -> key(their).startsWith(old + "\n"))
            .max(Comparator.comparingInt(String::length));
    for (int i = 0; original.isPresent() && i < ours.size(); i++) {
      String our = ours.get(i);
      if ((key(our) + "\n").startsWith(original.get() + "\n")) {
        String added = key(their).substring(commonPrefixLength(key(our), key(their)));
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

  /**
   * Returns the length of the complete lines that both texts start with, without trailing line
   * endings.
   */
  private static int commonPrefixLength(String one, String other) {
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

  /** Decodes one character per byte, so that every byte is written back unchanged. */
  private static List<String> parts(Pattern separator, byte[] bytes) {
    return separator
        .splitAsStream(new String(bytes, StandardCharsets.ISO_8859_1))
        .filter(part -> !part.isBlank())
        .toList();
  }

  private static Set<String> keys(List<String> parts) {
    return new HashSet<>(parts.stream().map(EntryMerger::key).toList());
  }

  private static String key(String part) {
    return part.replace("\r\n", "\n").strip();
  }
}
