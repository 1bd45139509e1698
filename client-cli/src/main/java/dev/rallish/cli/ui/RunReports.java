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

  public static void news(Pane pane, RunNews news) {
    String task = news.task() == null ? "" : news.task() + "  ";
    switch (news.kind()) {
      case BEGAN -> pane.say(Mark.HEAD, news.text());
      case STARTED -> pane.say(Mark.STEP, task + news.text());
      case TURN ->
          pane.print(
              "  " + pane.paint(Tone.FAINT, task + Clip.line(news.text(), TURN_CHARS)) + "\n");
      case MERGED, DONE -> pane.say(Mark.OK, task + news.text());
      case SENT_BACK, NEEDS_HUMAN, NOTICE ->
          pane.say(Mark.WARNING, task + pane.spelled(news.text()));
    }
  }

  /** {@code repeat} says how the run is started again. */
  public static void outcome(Pane pane, RunView run, String repeat) {
    pane.say(
        Reports.mark(run.state()),
        Words.count(run.done().size(), "task")
            + " done. "
            + pane.spelled(requireNonNullElse(run.detail(), "")));
    if (run.turns() > 0 || run.usage().totalTokens() > 0) {
      pane.say(
          Mark.NONE,
          Words.count(run.sessions().size(), "session")
              + ", "
              + Words.count(run.turns(), "turn")
              + ", "
              + (run.usage().estimated() ? "about " : "")
              + Figures.tokens(run.usage().totalTokens())
              + " tokens, "
              + (run.usage().costUsd() == null && run.knownCostUsd().signum() == 0
                  ? "cost unknown"
                  : Figures.shortCost(run.usage().costUsd(), run.knownCostUsd())));
    }
    if (run.left().size() > MAX_LEFT_SHOWN) {
      pane.advise(
          Words.count(run.left().size(), "task") + " are left. See them with: rallish task list");
    } else if (!run.left().isEmpty()) {
      TaskTree.print(pane, run.left());
    }
    run.left().stream()
        .filter(task -> task.state() == TaskState.NEEDS_HUMAN)
        .findFirst()
        .ifPresent(
            task ->
                pane.advise(
                    "See why with rallish task show "
                        + task.id()
                        + ". "
                        + TaskReports.howToMend(task.id())));
    run.left().stream()
        .filter(task -> task.claimedBy() != null)
        .findFirst()
        .ifPresent(
            task ->
                pane.advise(
                    task.id()
                        + " is claimed outside this run. If nobody works on it: rallish task set "
                        + task.id()
                        + " --state ready"));
    if (run.state() == State.EXHAUSTED || run.state() == State.INTERRUPTED) {
      pane.advise("To continue where it stopped, " + repeat);
    }
    if (run.mergedInto() != null) {
      pane.say(Mark.OK, run.mergedInto() + " is up to date with " + run.branch() + ".");
    } else if (!run.done().isEmpty()) {
      pane.advise(
          "What they changed is on " + run.branch() + ". Merge it with: git merge " + run.branch());
    }
  }
}
