package dev.rallish.engine.service;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.Words;
import org.jspecify.annotations.Nullable;

/** Maximum lengths of the texts that people send. */
public final class TextLimits {
  public static final int MAX_REQUEST_BYTES = 16 << 20;
  public static final int MAX_TASK_CHARS = 2 << 20;
  public static final int MAX_NOTE_CHARS = 256 << 10;

  private TextLimits() {}

  static String checkTask(String task) {
    return checkLength("the task", task, MAX_TASK_CHARS);
  }

  public static void checkNote(@Nullable String note) {
    checkLength("the note", requireNonNullElse(note, ""), MAX_NOTE_CHARS);
  }

  private static String checkLength(String what, String text, int max) {
    if (text.length() > max) {
      throw new Refusal(
          Refusal.Kind.TOO_LARGE,
          what + " is longer than " + Words.count(max, "character"),
          "Put the long part in a file, and name the file.");
    }
    return text;
  }
}
