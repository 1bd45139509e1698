package dev.rallish.platform.text;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Builds parts of messages: suggestions, lists, counts and shell quoting. */
public final class Words {
  private static final Pattern SHELL_SAFE = Pattern.compile("[\\p{L}\\p{N}_./~:@+=-]+");

  private Words() {}

  /** Quotes a word for a shell, if needed. */
  public static String quoted(String word) {
    return SHELL_SAFE.matcher(word).matches() ? word : "'" + word.replace("'", "'\\''") + "'";
  }

  /** "Did you mean ...? " with the nearest valid word, or nothing if none is near. */
  public static String didYouMean(String typed, Collection<String> valid) {
    String word = Clip.head(typed, 100).toLowerCase(Locale.ROOT);
    LevenshteinDistance distance = LevenshteinDistance.getDefaultInstance();
    return valid.stream()
        .filter(
            each ->
                distance.apply(word, each) <= Math.max(2, each.length() / 2)
                    || (word.length() > 2 && (each.contains(word) || word.contains(each))))
        .min(Comparator.comparing(each -> distance.apply(word, each)))
        .map(nearest -> "Did you mean \"" + nearest + "\"? ")
        .orElse("");
  }

  /** "a, b and c". */
  public static String list(Collection<String> words, String conjunction) {
    List<String> all = List.copyOf(words);
    return all.size() < 2
        ? String.join("", all)
        : String.join(", ", all.subList(0, all.size() - 1))
            + " "
            + conjunction
            + " "
            + all.getLast();
  }

  /** "1 turn", "2 turns". */
  public static String count(long number, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", number, noun, number == 1 ? "" : "s");
  }
}
