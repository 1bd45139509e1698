package dev.rallish.cli.ui;

import static java.util.stream.Collectors.joining;

import dev.rallish.contract.ImportReport;
import dev.rallish.contract.InboxItem;
import dev.rallish.contract.Json;
import dev.rallish.contract.TaskState;
import dev.rallish.contract.TaskView;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.board.rules.Fields;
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
  public static void details(Pane pane, TaskView task, List<TaskView> inside) {
    pane.say(Mark.HEAD, task.id() + "  " + task.title());
    fact(
        pane,
        "state",
        Json.word(task.state())
            + (task.claimedBy() == null ? "" : ", claimed by " + task.claimedBy())
            + (task.human() ? ", for a person" : ""));
    fact(pane, "reason", task.reason());
    fact(pane, "epic", task.epic());
    fact(pane, "after", String.join(", ", task.dependsOn()));
    fact(pane, "waits for", String.join(", ", task.waitingFor()));
    fact(pane, "priority", Integer.toString(task.priority()));
    fact(pane, "labels", String.join(", ", task.labels()));
    fact(pane, "assignee", task.assignee());
    fact(pane, "test", task.test());
    fact(pane, "session", task.session());
    fact(pane, "sent back", task.reworks() == 0 ? null : Words.count(task.reworks(), "time"));
    fact(pane, "output", task.output());
    if (!task.body().isBlank()) {
      pane.print("\n");
      pane.say(Mark.NONE, task.body());
    }
    if (!inside.isEmpty()) {
      pane.print("\n");
      TaskTree.print(pane, inside);
    }
    for (TaskView.Comment comment : task.comments()) {
      pane.print("\n");
      pane.say(Mark.STEP, comment.by() + ", " + TIME.format(comment.at()) + "\n" + comment.text());
    }
    if (task.state() == TaskState.NEEDS_HUMAN) {
      pane.advise(howToMend(task.id()));
    }
  }

  static String howToMend(String id) {
    return "To retry it: rallish task set " + id + " --state ready --note TEXT";
  }

  private static void fact(Pane pane, String name, @Nullable String value) {
    if (value != null && !value.isBlank()) {
      pane.print(
          "  "
              + pane.paint(Tone.FAINT, Columns.padded(name, 11))
              + Pane.inert(value).strip().replace("\n", "\n" + " ".repeat(13))
              + "\n");
    }
  }

  public static void changed(Pane pane, TaskView task) {
    String notes = TaskTree.notes(task);
    pane.say(
        Mark.OK,
        task.id()
            + " is "
            + Json.word(task.state())
            + ": "
            + Clip.line(task.title(), 70)
            + (notes.isEmpty() ? "" : " (" + notes + ")"));
  }

  public static void inbox(Pane pane, List<InboxItem> items) {
    for (InboxItem item : items) {
      pane.say(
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

  public static void imported(Pane pane, ImportReport report, boolean dryRun) {
    pane.say(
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
      pane.say(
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
  public static void plan(Pane pane, List<TaskView> plan) {
    List<String> ids = plan.stream().map(TaskView::id).toList();
    UnaryOperator<String> name = id -> ids.contains(id) ? Integer.toString(ids.indexOf(id)) : id;
    for (TaskView task : plan) {
      boolean top = task.id().equals(ids.getFirst());
      pane.say(
          top ? Mark.HEAD : Mark.STEP,
          (top ? "" : name.apply(task.id()) + ". ")
              + task.title()
              + (task.human() ? " (for a person)" : ""));
      if (!task.body().isBlank()) {
        pane.say(Mark.NONE, task.body());
      }
      fact(
          pane,
          "part of",
          ids.getFirst().equals(task.epic()) || task.epic() == null
              ? null
              : name.apply(task.epic()));
      fact(pane, "after", task.dependsOn().stream().map(name).collect(joining(", ")));
      fact(
          pane,
          "priority",
          task.priority() == Fields.DEFAULT_PRIORITY ? null : Integer.toString(task.priority()));
      fact(pane, "assignee", task.assignee());
      fact(pane, "will run", task.test());
    }
  }
}
