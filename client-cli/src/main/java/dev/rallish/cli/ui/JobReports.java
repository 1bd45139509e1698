package dev.rallish.cli.ui;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.JobResult;
import dev.rallish.contract.JobView;
import dev.rallish.contract.Json;
import dev.rallish.contract.State;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import java.util.List;

/** Prints jobs. */
public final class JobReports {
  private JobReports() {}

  public static void list(Pane pane, List<JobView> jobs) {
    Table.print(
        pane,
        List.of("ID", "STATE", "COST", "WORK", "REPOSITORY"),
        jobs.stream()
            .map(
                job ->
                    List.of(
                        job.id(),
                        Json.word(job.state()),
                        Figures.shortCost(job.usage().costUsd(), job.knownCostUsd()),
                        Clip.line(job.title(), 50),
                        Clip.line(job.repo(), 200)))
            .toList());
  }

  public static void show(Pane pane, JobView job) {
    pane.say(Mark.HEAD, "Job " + job.id() + ": " + job.title() + ", in " + job.repo());
    if (!job.sessions().isEmpty()) {
      pane.say(
          Mark.NONE,
          Words.count(job.sessions().size(), "session")
              + ", "
              + Words.count(job.turns(), "turn")
              + ", "
              + Figures.tokens(job.usage().totalTokens())
              + " tokens, "
              + Figures.shortCost(job.usage().costUsd(), job.knownCostUsd()));
    }
    JobResult result = job.result();
    if (result != null && result.tasks() != null) {
      if (result.added()) {
        TaskTree.print(pane, result.tasks());
      } else {
        TaskReports.plan(pane, result.tasks());
      }
    }
    if (result != null && result.evaluation() != null) {
      Teams.evaluation(pane, result.evaluation());
    }
    ending(pane, job);
  }

  /** Prints the job's state, and what to do next. */
  public static void ending(Pane pane, JobView job) {
    if (job.state() == State.RUNNING) {
      pane.say(
          Mark.STEP,
          job.session() == null
              ? "It is running."
              : "It is running session " + job.session() + ".");
      pane.advise("Follow it with: rallish job wait " + job.id());
      return;
    }
    pane.say(Reports.mark(job.state()), pane.spelled(requireNonNullElse(job.detail(), "")));
    if (job.hint() != null) {
      pane.advise(job.hint());
    }
  }
}
