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

  public static void list(Printer printer, List<JobView> jobs) {
    TextTable.print(
        printer,
        List.of("ID", "STATE", "COST", "WORK", "REPOSITORY"),
        jobs.stream()
            .map(
                job ->
                    List.of(
                        job.id(),
                        Json.word(job.state()),
                        Formats.shortCost(job.usage().costUsd(), job.knownCostUsd()),
                        Clip.line(job.title(), 50),
                        Clip.line(job.repo(), 200)))
            .toList());
  }

  public static void show(Printer printer, JobView job) {
    printer.say(Mark.HEAD, "Job " + job.id() + ": " + job.title() + ", in " + job.repo());
    if (!job.sessions().isEmpty()) {
      printer.say(
          Mark.NONE,
          Words.count(job.sessions().size(), "session")
              + ", "
              + Words.count(job.turns(), "turn")
              + ", "
              + Formats.tokens(job.usage().totalTokens())
              + " tokens, "
              + Formats.shortCost(job.usage().costUsd(), job.knownCostUsd()));
    }
    JobResult result = job.result();
    if (result != null && result.tasks() != null) {
      if (result.added()) {
        TaskTree.print(printer, result.tasks());
      } else {
        TaskReports.plan(printer, result.tasks());
      }
    }
    if (result != null && result.evaluation() != null) {
      TeamReports.evaluation(printer, result.evaluation());
    }
    outcome(printer, job);
  }

  /** Prints the job's state, and what to do next. */
  public static void outcome(Printer printer, JobView job) {
    if (job.state() == State.RUNNING) {
      printer.say(
          Mark.STEP,
          job.session() == null
              ? "It is running."
              : "It is running session " + job.session() + ".");
      printer.hint("Follow it with: rallish job wait " + job.id());
      return;
    }
    printer.say(
        SessionReports.mark(job.state()),
        printer.withProgramName(requireNonNullElse(job.detail(), "")));
    if (job.hint() != null) {
      printer.hint(job.hint());
    }
  }
}
