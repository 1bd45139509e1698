package dev.rallish.cli.ui;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.DispatchView;
import dev.rallish.contract.Json;
import dev.rallish.contract.ProjectView;
import dev.rallish.contract.ScheduleView;
import dev.rallish.contract.Standup;
import dev.rallish.contract.TaskView;
import dev.rallish.contract.WatchView;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Prints projects, watches, schedules and standups. */
public final class ProjectReports {
  private static final int MAX_LINES = 25;

  private ProjectReports() {}

  public static void list(Printer printer, List<ProjectView> projects) {
    TextTable.print(
        printer,
        List.of(" ", "NAME", "STATE", "THIS MONTH", "PATH"),
        projects.stream()
            .map(
                each ->
                    List.of(
                        each.active() ? "*" : " ",
                        each.name(),
                        Json.word(each.state()),
                        Formats.shortCost(each.monthCostUsd(), each.monthKnownCostUsd()),
                        each.path()))
            .toList());
  }

  public static void status(
      Printer printer, ProjectView project, List<DispatchView> dispatches, List<TaskView> tasks) {
    printer.say(
        Mark.HEAD,
        project.name()
            + ": "
            + Json.word(project.state())
            + "\n"
            + project.path()
            + (project.origin() == null ? "" : "\n" + project.origin()));
    printer.say(
        Mark.NONE,
        Words.count(project.running(), "session")
            + " running, "
            + project.waiting()
            + " waiting for you, "
            + Words.count(tasks.size(), "open task"));
    printer.say(
        Mark.NONE,
        "This month: "
            + spent(project.monthTokens(), project.monthCostUsd(), project.monthKnownCostUsd()));
    if (!dispatches.isEmpty()) {
      DispatchReports.list(printer, dispatches);
    }
  }

  private static String spent(long tokens, @Nullable BigDecimal whole, BigDecimal known) {
    return Formats.tokens(tokens)
        + " tokens, "
        + (whole == null && known.signum() == 0 ? "cost unknown" : Formats.shortCost(whole, known));
  }

  public static void round(Printer printer, WatchView watch) {
    List<WatchView.Item> items = watch.last() == null ? List.of() : watch.last().items();
    if (items.isEmpty()) {
      if (watch.last() == null || watch.last().problems().isEmpty()) {
        printer.say(Mark.OK, "The last round found nothing to do.");
      }
      return;
    }
    TextTable.print(
        printer,
        List.of("ITEM", "RESULT", "MEMBER", "TITLE", "WHY"),
        items.stream()
            .map(
                item ->
                    List.of(
                        item.key(),
                        Json.word(item.result()),
                        requireNonNullElse(item.member(), ""),
                        Clip.line(item.title(), 44),
                        Clip.line(item.why(), 60)))
            .toList());
    if (!watch.execute()) {
      printer.hint("To have the agents work on these, add --execute.");
    }
  }

  public static void watches(Printer printer, List<WatchView> watches) {
    TextTable.print(
        printer,
        List.of("REPOSITORY", "DOES", "KEPT", "ROUNDS", "NEXT", "PROBLEM"),
        watches.stream()
            .map(
                each ->
                    List.of(
                        each.repo(),
                        each.execute() ? "execute" : "look",
                        each.kept() ? "yes" : "no",
                        Integer.toString(each.rounds()),
                        each.nextAt() == null ? "in a round" : Formats.dateTime(each.nextAt()),
                        each.last() == null
                            ? ""
                            : Clip.line(String.join(" ", each.last().problems()), 80)))
            .toList());
  }

  public static void schedules(Printer printer, List<ScheduleView> schedules) {
    TextTable.print(
        printer,
        List.of("NAME", "PROJECT", "CRON", "NEXT", "TASK", "LAST"),
        schedules.stream()
            .map(
                each ->
                    List.of(
                        String.valueOf(each.schedule().name()),
                        String.valueOf(each.schedule().repo()).replaceFirst(".*/", ""),
                        String.valueOf(each.schedule().cron()),
                        next(each),
                        Clip.line(
                            requireNonNullElse(
                                each.schedule().task(),
                                "the heartbeat of " + each.schedule().member()),
                            40),
                        Clip.line(
                            each.problem() != null
                                ? "not started: " + each.problem()
                                : requireNonNullElse(each.session(), ""),
                            100)))
            .toList());
  }

  public static String next(ScheduleView schedule) {
    return schedule.nextAt() == null ? "never" : Formats.dateTime(schedule.nextAt());
  }

  public static void standup(Printer printer, Standup standup, boolean withProjects) {
    printer.say(
        Mark.HEAD,
        standup.day()
            + ": "
            + spent(standup.totalTokens(), standup.costUsd(), standup.knownCostUsd()));
    var sections = new LinkedHashMap<String, List<Standup.Line>>();
    sections.put("Waiting for you", standup.waiting());
    sections.put("Blocked", standup.blocked());
    sections.put("Under way", standup.underWay());
    sections.put("Done", standup.done());
    sections.put("Decisions", standup.decisions());
    sections.values().removeIf(List::isEmpty);
    if (sections.isEmpty()) {
      printer.say(Mark.NONE, "Nothing happened, and nothing is waiting.");
    }
    sections.forEach(
        (title, lines) -> {
          printer.print(
              "\n" + printer.paint(TextStyle.STRONG, title + " (" + lines.size() + ")") + "\n");
          for (Standup.Line line :
              lines.stream().skip(Math.max(0, lines.size() - MAX_LINES)).toList()) {
            String project =
                withProjects && line.repo() != null
                    ? "[" + Path.of(line.repo()).getFileName() + "] "
                    : "";
            printer.plain(
                "  "
                    + Columns.padded(line.id(), 8)
                    + "  "
                    + project
                    + Clip.line(line.title(), 100));
            if (line.detail() != null) {
              printer.print(
                  " ".repeat(12)
                      + printer.paint(TextStyle.FAINT, Clip.line(line.detail(), 160))
                      + "\n");
            }
          }
          if (lines.size() > MAX_LINES) {
            printer.say(
                Mark.NONE,
                "and " + (lines.size() - MAX_LINES) + " earlier ones, which --json shows");
          }
        });
  }
}
