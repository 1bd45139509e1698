package dev.rallish.cli.ui;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.Words;
import java.io.PrintStream;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One stream that people read. All text passes through {@link #sanitize} on its way to it. */
public final class Printer {
  private static final Pattern ESCAPES =
      Pattern.compile("\\e\\[[0-?]*+[ -/]*+[@-~]|\\e][^\\a\\e\\n]*+(?:\\a|\\e\\\\)");
  private static final Pattern CONTROLS =
      Pattern.compile("[\\p{Cc}\\u202A-\\u202E\\u2066-\\u2069&&[^\\n\\t]]");
  private static final Pattern COMMAND =
      Pattern.compile(
          "(?<![\\w/.-])rallish(?= (session|job|cost|task|team|dispatch|watch|project|schedule|standup|dashboard|daemon|demo|trust|squash|rally|add|skill|config|doctor|a2a|--help)\\b)");

  private final PrintStream stream;
  private final boolean fancy;
  private final String program;

  Printer(PrintStream stream, boolean fancy, String program) {
    this.stream = stream;
    this.fancy = fancy;
    this.program = program;
  }

  /** Prints a line that starts with a mark. Further lines of the text are indented under it. */
  public void say(Mark mark, String text) {
    print(format(mark, text));
  }

  /** Prints what to do next. */
  public void hint(String text) {
    say(Mark.NEXT, withProgramName(text));
  }

  /** The text, with "rallish" in each command replaced by the program name that the user typed. */
  public String withProgramName(String text) {
    return COMMAND.matcher(text).replaceAll(Matcher.quoteReplacement(Words.quoted(program)));
  }

  public void printError(Mark mark, Refusal refusal) {
    say(mark, String.valueOf(refusal.getMessage()));
    hint(refusal.hint());
  }

  /** Prints a line with no mark, such as an id. */
  public void plain(String text) {
    print(sanitize(text) + "\n");
  }

  String format(Mark mark, String text) {
    return mark.text(fancy) + " " + sanitize(text).stripTrailing().replace("\n", "\n  ") + "\n";
  }

  /** Prints text that is already sanitized. */
  void print(String text) {
    stream.print(text);
    stream.flush();
  }

  String paint(TextStyle style, String text) {
    return fancy ? style.paint(sanitize(text)) : sanitize(text);
  }

  boolean fancy() {
    return fancy;
  }

  /** The text without anything that a terminal would act on. */
  static String sanitize(String text) {
    return CONTROLS.matcher(ESCAPES.matcher(text).replaceAll("")).replaceAll("");
  }
}
