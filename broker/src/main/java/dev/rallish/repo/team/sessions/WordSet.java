package dev.rallish.repo.team.sessions;

import static java.util.stream.Collectors.toSet;

import dev.rallish.platform.text.Clip;
import dev.rallish.repo.team.files.Names;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** The words of a text, for whole-word matching. */
final class WordSet {
  /** A task can be very long, but its subject is near the start. */
  private static final int MAX_CHARS = 20_000;

  /** These writing systems attach endings to words, or use no spaces between words. */
  private static final Pattern UNSPACED =
      Pattern.compile("[\\p{IsHangul}\\p{IsHan}\\p{IsHiragana}\\p{IsKatakana}\\p{IsThai}]");

  private static final Set<String> STOP_WORDS =
      Set.of(
          "a add all an and any are as at be but by can do for from has have how if in into is it its make no not of on one or our so that the their then this to use was we what when which who why will with you your"
              .split(" "));

  private final String spaced;
  private final Set<String> words;

  WordSet(String text) {
    List<String> stems = stems(Clip.head(text, MAX_CHARS));
    spaced = " " + String.join(" ", stems) + " ";
    words =
        stems.stream()
            .filter(word -> !STOP_WORDS.contains(word) && !word.matches("\\d*"))
            .collect(toSet());
  }

  private static List<String> stems(String text) {
    return Arrays.stream(Names.key(text).split(" "))
        .map(
            word ->
                word.length() > 3
                        && word.endsWith("s")
                        && !word.endsWith("ss")
                        && !STOP_WORDS.contains(word)
                    ? word.substring(0, word.length() - 1)
                    : word)
        .toList();
  }

  boolean mentions(String phrase) {
    String wanted = String.join(" ", stems(phrase));
    return !wanted.isEmpty()
        && spaced.contains(UNSPACED.matcher(wanted).find() ? wanted : " " + wanted + " ");
  }

  /** Returns the words that both texts contain, without stop words. */
  List<String> sharedWords(String other) {
    return new WordSet(other)
        .words.stream()
            .filter(
                word ->
                    words.contains(word)
                        || (UNSPACED.matcher(word).find() && spaced.contains(word)))
            .sorted()
            .toList();
  }
}
