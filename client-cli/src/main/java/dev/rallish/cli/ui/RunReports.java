package dev.rallish.cli.ui;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.RunNews;
import dev.rallish.contract.RunView;
import dev.rallish.contract.State;
import dev.rallish.contract.TaskState;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;

/** Prints the progress and the outcome of a board run. */
public final class RunReports {
  private static final int TURN_CHARS = 110;
  private static final int MAX_LEFT_SHOWN = 30;

  private RunReports() {}

  public static void progress(Printer printer, RunNews news) {
    String task = news.task() == null ? "" : news.task() + "  ";
    switch (news.kind()) {
      case BEGAN -> printer.say(Mark.HEAD, news.text());
      case STARTED -> printer.say(Mark.STEP, task + news.text());
      case TURN ->
          printer.print(
              "  "
                  + printer.paint(TextStyle.FAINT, task + Clip.line(news.text(), TURN_CHARS))
                  + "\n");
      case MERGED, DONE -> printer.say(Mark.OK, task + news.text());
      case SENT_BACK, NEEDS_HUMAN, NOTICE ->
          printer.say(Mark.WARNING, task + printer.withProgramName(news.text()));
    }
  }

  /** {@code repeat} says how the run is started again. */
  public static void outcome(Printer printer, RunView run, String repeat) {
    printer.say(
        SessionReports.mark(run.state()),
        Words.count(run.done().size(), "task")
            + " done. "
            + printer.withProgramName(requireNonNullElse(run.detail(), "")));
    if (run.turns() > 0 || run.usage().totalTokens() > 0) {
      printer.say(
          Mark.NONE,
          Words.count(run.sessions().size(), "session")
              + ", "
              + Words.count(run.turns(), "turn")
              + ", "
              + (run.usage().estimated() ? "about " : "")
              + Formats.tokens(run.usage().totalTokens())
              + " tokens, "
              + (run.usage().costUsd() == null && run.knownCostUsd().signum() == 0
                  ? "cost unknown"
                  : Formats.shortCost(run.usage().costUsd(), run.knownCostUsd())));
    }
    if (run.left().size() > MAX_LEFT_SHOWN) {
      printer.hint(
          Words.count(run.left().size(), "task") + " are left. See them with: rallish task list");
    } else if (!run.left().isEmpty()) {
      TaskTree.print(printer, run.left());
    }
    run.left().stream()
        .filter(task -> task.state() == TaskState.NEEDS_HUMAN)
        .findFirst()
        .ifPresent(
            task ->
                printer.hint(
                    "See why with rallish task show "
                        + task.id()
                        + ". "
                        + TaskReports.howToRetry(task.id())));
    run.left().stream()
        .filter(task -> task.claimedBy() != null)
        .findFirst()
        .ifPresent(
            task ->
                printer.hint(
                    task.id()
                        + " is claimed outside this run. If nobody works on it: rallish task set "
                        + task.id()
                        + " --state ready"));
    if (run.state() == State.EXHAUSTED || run.state() == State.INTERRUPTED) {
      printer.hint("To continue where it stopped, " + repeat);
    }
    if (run.mergedInto() != null) {
      printer.say(Mark.OK, run.mergedInto() + " is up to date with " + run.branch() + ".");
    } else if (!run.done().isEmpty()) {
      printer.hint(
          "What they changed is on " + run.branch() + ". Merge it with: git merge " + run.branch());
    }
  }
}
