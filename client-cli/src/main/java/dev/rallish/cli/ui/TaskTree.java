package dev.rallish.cli.ui;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.rallish.contract.Json;
import dev.rallish.contract.TaskState;
import dev.rallish.contract.TaskView;
import dev.rallish.platform.text.Clip;
import dev.rallish.repo.board.rules.TaskFields;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Tasks under their epics, one task per line. */
public final class TaskTree {
  private static final int TITLE_CHARS = 70;
  private static final int ALIGNED_CHARS = 44;
  private static final int NOTE_CHARS = 70;
  private static final int MAX_DEPTH_SHOWN = 12;

  private record Line(String branches, TaskView task) {
    String title() {
      return branches + Clip.line(Printer.sanitize(task.title()), TITLE_CHARS);
    }
  }

  /**
   * A task still to be drawn, with the prefix of its own line and the prefix of its subtasks'
   * lines.
   */
  private record Node(TaskView task, String own, String below) {}

  private TaskTree() {}

  public static void print(Printer printer, List<TaskView> tasks) {
    List<Line> lines = lines(tasks, printer.fancy());
    int idWidth = tasks.stream().mapToInt(task -> task.id().length()).max().orElse(0);
    int stateWidth =
        tasks.stream().mapToInt(task -> Json.word(task.state()).length()).max().orElse(0);
    int titleWidth =
        lines.stream()
            .mapToInt(line -> Columns.width(line.title()))
            .filter(width -> width <= ALIGNED_CHARS)
            .max()
            .orElse(0);
    var text = new StringBuilder();
    for (Line line : lines) {
      TaskView task = line.task();
      String notes = notes(task);
      String title = notes.isEmpty() ? line.title() : Columns.padded(line.title(), titleWidth);
      text.append(printer.paint(TextStyle.FAINT, Columns.padded(task.id(), idWidth)))
          .append("  ")
          .append(
              printer.paint(
                  tone(task.state()),
                  glyph(printer, task.state())
                      + Columns.padded(Json.word(task.state()), stateWidth)))
          .append("  ")
          .append(task.isEpic() ? printer.paint(TextStyle.STRONG, title) : title)
          .append(notes.isEmpty() ? "" : "  " + printer.paint(TextStyle.FAINT, notes))
          .append('\n');
    }
    printer.print(
        text + (tasks.size() > 1 ? printer.paint(TextStyle.FAINT, counts(tasks)) + "\n" : ""));
  }

  private static List<Line> lines(List<TaskView> tasks, boolean fancy) {
    Set<String> ids = tasks.stream().map(TaskView::id).collect(toSet());
    Map<String, List<TaskView>> inside =
        tasks.stream()
            .collect(
                groupingBy(task -> ids.contains(task.epic()) ? requireNonNull(task.epic()) : ""));
    var lines = new ArrayList<Line>();
    var drawn = new HashSet<String>();
    // The second part finds epics that a merge has left inside each other.
    for (TaskView top :
        Stream.concat(inside.getOrDefault("", List.of()).stream(), tasks.stream()).toList()) {
      var pending = new ArrayDeque<>(List.of(new Node(top, "", "")));
      while (!pending.isEmpty()) {
        Node node = pending.pop();
        if (!drawn.add(node.task().id())) {
          continue;
        }
        lines.add(new Line(node.own(), node.task()));
        String prefix =
            node.below().length() < 3 * MAX_DEPTH_SHOWN ? node.below() : node.below().substring(3);
        boolean last = true;
        for (TaskView task : inside.getOrDefault(node.task().id(), List.of()).reversed()) {
          pending.push(
              last
                  ? new Node(task, prefix + (fancy ? "└─ " : "`- "), prefix + "   ")
                  : new Node(
                      task, prefix + (fancy ? "├─ " : "|- "), prefix + (fancy ? "│  " : "|  ")));
          last = false;
        }
      }
    }
    return lines;
  }

  /** The details that follow the title on a task's line. */
  static String notes(TaskView task) {
    var notes = new ArrayList<String>();
    if (task.priority() != TaskFields.DEFAULT_PRIORITY) {
      notes.add("p" + task.priority());
    }
    if (task.human()) {
      notes.add("for a person");
    }
    if (task.claimedBy() != null) {
      notes.add("by " + task.claimedBy());
    } else if (task.assignee() != null) {
      notes.add("@" + task.assignee());
    }
    task.labels().forEach(label -> notes.add("#" + label));
    // Dependencies inherited from the epic are shown on the epic's line.
    List<String> after = task.dependsOn().stream().filter(task.waitingFor()::contains).toList();
    if (task.reason() != null
        && (task.state() == TaskState.BLOCKED || task.state() == TaskState.NEEDS_HUMAN)) {
      notes.add(Clip.line(task.reason(), NOTE_CHARS));
    } else if (!after.isEmpty()) {
      notes.add(Clip.line("after " + String.join(", ", after), NOTE_CHARS));
    }
    return Printer.sanitize(String.join("  ", notes)).replace('\n', ' ');
  }

  private static String counts(List<TaskView> tasks) {
    var counts = new EnumMap<TaskState, Integer>(TaskState.class);
    tasks.stream()
        .filter(task -> !task.isEpic())
        .forEach(task -> counts.merge(task.state(), 1, Integer::sum));
    return counts.entrySet().stream()
        .map(each -> each.getValue() + " " + Json.word(each.getKey()))
        .collect(joining(", "));
  }

  private static String glyph(Printer printer, TaskState state) {
    return !printer.fancy()
        ? ""
        : switch (state) {
          case PENDING -> "· ";
          case READY -> "○ ";
          case IN_PROGRESS -> "◐ ";
          case IN_REVIEW -> "◕ ";
          case DONE -> "✓ ";
          case NEEDS_HUMAN -> "⚠ ";
          case BLOCKED -> "■ ";
          case CANCELED -> "× ";
        };
  }

  static TextStyle tone(TaskState state) {
    return switch (state) {
      case PENDING, CANCELED -> TextStyle.FAINT;
      case READY -> TextStyle.STRONG;
      case IN_PROGRESS, IN_REVIEW -> TextStyle.ACCENT;
      case DONE -> TextStyle.GOOD;
      case NEEDS_HUMAN -> TextStyle.CAUTION;
      case BLOCKED -> TextStyle.BAD;
    };
  }
}
