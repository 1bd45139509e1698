package dev.rallish.cli.ui;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.rallish.contract.Json;
import dev.rallish.contract.TaskState;
import dev.rallish.contract.TaskView;
import dev.rallish.platform.text.Clip;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** A board as a Mermaid flowchart. An arrow leads from a task to what waits for it. */
public final class Mermaid {
  private static final int TITLE_CHARS = 80;
  private static final int MAX_DEPTH = 50;
  private static final Map<TaskState, String> FILLS =
      Map.of(
          TaskState.PENDING,
          "#f6f8fa",
          TaskState.READY,
          "#ddf4ff",
          TaskState.IN_PROGRESS,
          "#fff8c5",
          TaskState.IN_REVIEW,
          "#fbefff",
          TaskState.DONE,
          "#dafbe1",
          TaskState.NEEDS_HUMAN,
          "#ffd8b5",
          TaskState.BLOCKED,
          "#ffebe9",
          TaskState.CANCELED,
          "#d0d7de");

  private final List<String> lines = new ArrayList<>(List.of("flowchart LR"));
  private final Map<String, String> nodes = new HashMap<>();
  private final Map<String, List<TaskView>> inside;

  private Mermaid(List<TaskView> tasks) {
    inside = tasks.stream().collect(groupingBy(task -> requireNonNullElse(task.epic(), "")));
  }

  public static String of(List<TaskView> tasks) {
    var chart = new Mermaid(tasks);
    Set<String> ids = tasks.stream().map(TaskView::id).collect(toSet());
    Stream.concat(tasks.stream().filter(task -> !ids.contains(task.epic())), tasks.stream())
        .forEach(task -> chart.draw(task, 1));
    for (TaskView task : tasks) {
      task.dependsOn().stream()
          .filter(ids::contains)
          .forEach(
              id ->
                  chart.lines.add(
                      "  " + chart.nodes.get(id) + " --> " + chart.nodes.get(task.id())));
    }
    tasks.stream()
        .filter(task -> !task.isEpic())
        .map(TaskView::state)
        .distinct()
        .sorted()
        .forEach(
            state ->
                chart.lines.add(
                    "  classDef "
                        + Json.word(state)
                        + " fill:"
                        + FILLS.get(state)
                        + ",stroke:#8c959f,color:#1f2328"));
    return String.join("\n", chart.lines);
  }

  private void draw(TaskView task, int depth) {
    // An id may be one of Mermaid's keywords, or contain a dot.
    String node = "t_" + task.id().replace("_", "__").replace("-", "_h").replace(".", "_d");
    if (depth > MAX_DEPTH || nodes.putIfAbsent(task.id(), node) != null) {
      return;
    }
    String indent = "  ".repeat(depth);
    String label =
        "\""
            + escaped(task.id() + ": " + Clip.line(Printer.sanitize(task.title()), TITLE_CHARS))
            + "\"";
    if (task.isEpic()) {
      lines.add(indent + "subgraph " + node + "[" + label + "]");
      inside.getOrDefault(task.id(), List.of()).forEach(each -> draw(each, depth + 1));
      lines.add(indent + "end");
    } else {
      lines.add(
          indent
              + node
              + (task.human() ? "([" + label + "])" : "[" + label + "]")
              + ":::"
              + Json.word(task.state()));
    }
  }

  /**
   * Replaces each character that Mermaid, Markdown or HTML could interpret with its numeric code.
   */
  private static String escaped(String text) {
    String escaped =
        text.codePoints()
            .mapToObj(
                point ->
                    point > 127
                            || Character.isLetterOrDigit(point)
                            || " ,.-'?!/+=()".indexOf(point) >= 0
                        ? Character.toString(point)
                        : "#" + point + ";")
            .collect(joining());
    // Mermaid treats any line that contains "direction LR" as a direction statement.
    return escaped.replaceFirst("#58;", ":").replace("direction ", "direction#32;");
  }
}
