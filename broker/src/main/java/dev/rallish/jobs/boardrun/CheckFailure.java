package dev.rallish.jobs.boardrun;

import dev.rallish.platform.text.Clip;
import java.util.List;

/**
 * Why work cannot be merged or begun.
 *
 * @param what a sentence without its full stop
 * @param output the end of what a command printed
 */
public record CheckFailure(String what, String output) {
  /** It goes on the board, which is committed and read by people. */
  private static final int MAX_OUTPUT_CHARS = 2_000;

  private static final int MAX_PATHS_CHARS = 1_000;

  static CheckFailure in(String what, List<String> paths) {
    return new CheckFailure(what + " " + Clip.line(String.join(", ", paths), MAX_PATHS_CHARS), "");
  }

  CheckFailure where(String where) {
    return new CheckFailure(what + " " + where, output);
  }

  String withOutput() {
    return what + "." + (output.isEmpty() ? "" : "\n" + Clip.tail(output, MAX_OUTPUT_CHARS));
  }
}
