package dev.rallish.repo.board.rules;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Validates a task's fields. Each check returns the value to store. */
public final class TaskFields {
  public static final int DEFAULT_PRIORITY = 2;
  public static final int LEAST_URGENT = 99;
  public static final int MAX_TITLE_CHARS = 500;
  public static final int MAX_TEXT_CHARS = 256 << 10;
  public static final int MAX_NAME_CHARS = 64;
  private static final Pattern NAME = Pattern.compile("[^\\s\\p{Cc},]+( [^\\s\\p{Cc},]+)*");

  private TaskFields() {}

  /**
   * An id is used in branch and folder names. This avoids a regular expression, because it runs for
   * every line of a board.
   */
  public static boolean validId(String id) {
    for (int i = 0; i < id.length(); i++) {
      char each = id.charAt(i);
      boolean plain = each < 128 && Character.isLetterOrDigit(each);
      if (!plain && (i == 0 || "._-".indexOf(each) < 0)) {
        return false;
      }
    }
    return !id.isEmpty()
        && id.length() <= MAX_NAME_CHARS
        && !id.contains("..")
        && !id.endsWith(".")
        && !id.endsWith(".lock");
  }

  static String title(@Nullable String title) {
    if (title == null || title.replaceAll("\\p{C}", "").isBlank()) {
      throw Refusal.invalid("a task needs a title", "Describe the work in one line.");
    }
    if (title.strip().length() > MAX_TITLE_CHARS) {
      throw Refusal.invalid(
          "the title is longer than " + MAX_TITLE_CHARS + " characters",
          "Keep it to a line, and put the rest in the body.");
    }
    return title.strip().replaceAll("\\R+", " ");
  }

  static @Nullable String text(String what, @Nullable String text) {
    if (text != null && text.length() > MAX_TEXT_CHARS) {
      throw new Refusal(
          Refusal.Kind.TOO_LARGE,
          what + " is longer than " + Words.count(MAX_TEXT_CHARS, "character"),
          "Put the long part in a file, and name the file.");
    }
    return text;
  }

  static @Nullable Integer priority(@Nullable Integer priority) {
    if (priority != null && (priority < 0 || priority > LEAST_URGENT)) {
      throw Refusal.invalid(
          "the priority is " + priority,
          "Give a number from 0, the most urgent, to " + LEAST_URGENT + ".");
    }
    return priority;
  }

  /** A person's or an agent's name, without the at sign of a mention. */
  public static String name(@Nullable String name) {
    if (name == null) {
      throw Refusal.invalid("the request does not say who sent it", "Give a name as \"as\".");
    }
    String word = word("a name", name.strip().replaceFirst("^@", ""));
    if (word.equalsIgnoreCase(Subscriptions.EVERYBODY)) {
      throw Refusal.invalid("\"all\" cannot be a name: @all means everybody", "Choose another.");
    }
    return word;
  }

  public static String label(String label) {
    return word("a label", label.strip());
  }

  private static String word(String what, String word) {
    if (word.length() > MAX_NAME_CHARS || !NAME.matcher(word).matches()) {
      throw Refusal.invalid(
          "\"" + Clip.line(word, 80) + "\" cannot be " + what,
          "Use up to " + MAX_NAME_CHARS + " characters on one line, with no comma.");
    }
    return word;
  }

  static @Nullable String orNull(@Nullable String text) {
    return text == null || text.isBlank() ? null : text;
  }
}
