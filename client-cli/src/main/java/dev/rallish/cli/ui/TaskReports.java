package dev.rallish.cli.ui;

import static java.util.stream.Collectors.joining;

import dev.rallish.contract.ImportReport;
import dev.rallish.contract.InboxItem;
import dev.rallish.contract.Json;
import dev.rallish.contract.TaskState;
import dev.rallish.contract.TaskView;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.board.rules.TaskFields;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Prints single tasks, inboxes, imports and plans. */
public final class TaskReports {
  private static final int MAX_IDS = 6;
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm").withZone(ZoneId.systemDefault());

  private TaskReports() {}

  /** Prints a task and, for an epic, the tasks {@code inside} it. */
  public static void details(Printer printer, TaskView task, List<TaskView> inside) {
    printer.say(Mark.HEAD, task.id() + "  " + task.title());
    field(
        printer,
        "state",
        Json.word(task.state())
            + (task.claimedBy() == null ? "" : ", claimed by " + task.claimedBy())
            + (task.human() ? ", for a person" : ""));
    field(printer, "reason", task.reason());
    field(printer, "epic", task.epic());
    field(printer, "after", String.join(", ", task.dependsOn()));
    field(printer, "waits for", String.join(", ", task.waitingFor()));
    field(printer, "priority", Integer.toString(task.priority()));
    field(printer, "labels", String.join(", ", task.labels()));
    field(printer, "assignee", task.assignee());
    field(printer, "test", task.test());
    field(printer, "session", task.session());
    field(printer, "sent back", task.reworks() == 0 ? null : Words.count(task.reworks(), "time"));
    field(printer, "output", task.output());
    if (!task.body().isBlank()) {
      printer.print("\n");
      printer.say(Mark.NONE, task.body());
    }
    if (!inside.isEmpty()) {
      printer.print("\n");
      TaskTree.print(printer, inside);
    }
    for (TaskView.Comment comment : task.comments()) {
      printer.print("\n");
      printer.say(
          Mark.STEP, comment.by() + ", " + TIME.format(comment.at()) + "\n" + comment.text());
    }
    if (task.state() == TaskState.NEEDS_HUMAN) {
      printer.hint(howToRetry(task.id()));
    }
  }

  static String howToRetry(String id) {
    return "To retry it: rallish task set " + id + " --state ready --note TEXT";
  }

  private static void field(Printer printer, String name, @Nullable String value) {
    if (value != null && !value.isBlank()) {
      printer.print(
          "  "
              + printer.paint(TextStyle.FAINT, Columns.padded(name, 11))
              + Printer.sanitize(value).strip().replace("\n", "\n" + " ".repeat(13))
              + "\n");
    }
  }

  public static void changed(Printer printer, TaskView task) {
    String notes = TaskTree.notes(task);
    printer.say(
        Mark.OK,
        task.id()
            + " is "
            + Json.word(task.state())
            + ": "
            + Clip.line(task.title(), 70)
            + (notes.isEmpty() ? "" : " (" + notes + ")"));
  }

  public static void inbox(Printer printer, List<InboxItem> items) {
    for (InboxItem item : items) {
      printer.say(
          item.mentioned() ? Mark.HEAD : Mark.STEP,
          item.by()
              + " on "
              + item.task()
              + " ("
              + Clip.line(item.title(), 50)
              + "), "
              + TIME.format(item.at())
              + "\n"
              + item.text());
    }
  }

  public static void imported(Printer printer, ImportReport report, boolean dryRun) {
    printer.say(
        Mark.OK,
        (dryRun ? "Would add " : "Added ")
            + Words.count(report.added().size(), "task")
            + " from "
            + report.format()
            + "."
            + (report.alreadyThere() == 0
                ? ""
                : " Skipped " + report.alreadyThere() + " that the board has already."));
    for (ImportReport.Omission omission : report.notCarriedOver()) {
      List<String> ids = omission.ids();
      printer.say(
          Mark.WARNING,
          "Not imported: "
              + omission.what()
              + " ("
              + String.join(", ", ids.subList(0, Math.min(MAX_IDS, ids.size())))
              + (ids.size() > MAX_IDS ? " and " + (ids.size() - MAX_IDS) + " more" : "")
              + ")");
    }
  }

  /**
   * Prints a whole plan, including its commands. The tasks are numbered, because they have no ids
   * yet.
   */
  public static void plan(Printer printer, List<TaskView> plan) {
    List<String> ids = plan.stream().map(TaskView::id).toList();
    UnaryOperator<String> name = id -> ids.contains(id) ? Integer.toString(ids.indexOf(id)) : id;
    for (TaskView task : plan) {
      boolean top = task.id().equals(ids.getFirst());
      printer.say(
          top ? Mark.HEAD : Mark.STEP,
          (top ? "" : name.apply(task.id()) + ". ")
              + task.title()
              + (task.human() ? " (for a person)" : ""));
      if (!task.body().isBlank()) {
        printer.say(Mark.NONE, task.body());
      }
      field(
          printer,
          "part of",
          ids.getFirst().equals(task.epic()) || task.epic() == null
              ? null
              : name.apply(task.epic()));
      field(printer, "after", task.dependsOn().stream().map(name).collect(joining(", ")));
      field(
          printer,
          "priority",
          task.priority() == TaskFields.DEFAULT_PRIORITY
              ? null
              : Integer.toString(task.priority()));
      field(printer, "assignee", task.assignee());
      field(printer, "will run", task.test());
    }
  }
}
