package dev.rallish.repo.board.imports;

import static java.util.stream.Collectors.joining;

import dev.rallish.contract.TaskState;
import dev.rallish.contract.TaskView;
import dev.rallish.platform.text.Clip;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** Reads an export from beads, which has one issue on each line. */
final class BeadsReader {
  private static final Set<String> IMPORTED_FIELDS =
      Set.of(
          "_type",
          "id",
          "title",
          "description",
          "design",
          "acceptance_criteria",
          "notes",
          "status",
          "priority",
          "issue_type",
          "assignee",
          "created_at",
          "updated_at",
          "closed_at",
          "close_reason",
          "labels",
          "dependencies",
          "comments",
          "dependency_count",
          "dependent_count",
          "comment_count");

  private final Omissions omissions;

  private BeadsReader(Omissions omissions) {
    this.omissions = omissions;
  }

  static boolean recognizes(JsonRow first) {
    return first.json().has("_type") || (first.json().has("id") && first.json().has("title"));
  }

  /** After a merge an issue can appear twice. The newer line is used. */
  static Collection<ImportedTask> read(List<JsonRow> rows, Omissions omissions) {
    var latest = new LinkedHashMap<String, JsonRow>();
    for (JsonRow row : rows) {
      String type = row.text("_type");
      if (!type.isEmpty() && !type.equals("issue")) {
        omissions.add("lines of the type " + Clip.line(type, 60), "line " + row.line());
        continue;
      }
      latest.merge(
          row.required("id"),
          row,
          (one, other) -> {
            omissions.add("the earlier of two lines with one id", row.text("id"));
            return other
                    .time("updated_at", Instant.MIN)
                    .isBefore(one.time("updated_at", Instant.MIN))
                ? one
                : other;
          });
    }
    var reader = new BeadsReader(omissions);
    return latest.values().stream().flatMap(row -> reader.issue(row).stream()).toList();
  }

  private Optional<ImportedTask> issue(JsonRow row) {
    var task = new ImportedTask(row.required("id"), row.time("created_at", row.placeholderTime()));
    String status = row.word("status");
    if (status.equals("tombstone")) {
      omissions.add("deleted issues", task.id);
      return Optional.empty();
    }
    task.title = row.required("title");
    task.body = body(row);
    task.assignee = row.text("assignee");
    task.claimedBy = task.assignee;
    task.output = row.text("close_reason");
    task.movedAt = row.time("closed_at", row.time("updated_at", task.createdAt));
    String priority = row.text("priority");
    if (priority.matches("[pP]?\\d{1,2}")) {
      task.priority = Integer.valueOf(priority.replaceFirst("[pP]", ""));
    } else if (!priority.isEmpty()) {
      omissions.add("a priority that is not a number from 0 to 99", task.id);
    }
    String type = row.word("issue_type");
    task.isEpic = type.equals("epic");
    row.each("labels").forEach(label -> task.labels.add(label.json().asText()));
    if (!Set.of("", "task", "epic").contains(type)) {
      task.labels.add(type);
    }
    boolean open = status.isEmpty() || status.equals("open");
    boolean deferred = row.time("defer_until", Instant.MIN).isAfter(Instant.now());
    state(
        task,
        open && deferred
            ? "deferred"
            : open && row.word("is_template").equals("true") ? "template" : status);
    row.each("dependencies").forEach(link -> link(task, link));
    for (JsonRow comment : row.each("comments")) {
      task.comments.add(
          new TaskView.Comment(
              comment.text("author"),
              comment.text("text"),
              comment.time("created_at", task.createdAt)));
    }
    omissions.fieldsOf(row.json(), IMPORTED_FIELDS, task.id);
    return Optional.of(task);
  }

  private static String body(JsonRow row) {
    var parts = new ArrayList<>(List.of(row.text("description")));
    for (String heading : List.of("Design", "Acceptance criteria", "Notes")) {
      String text = row.text(heading.toLowerCase(Locale.ROOT).replace(' ', '_'));
      parts.add(text.isBlank() ? "" : "## " + heading + "\n\n" + text);
    }
    return parts.stream().filter(part -> !part.isBlank()).collect(joining("\n\n"));
  }

  private void state(ImportedTask task, String status) {
    task.state =
        switch (status) {
          case "", "open" -> TaskState.READY;
          case "in_progress", "hooked" -> TaskState.IN_PROGRESS;
          case "closed" -> TaskState.DONE;
          default -> TaskState.BLOCKED;
        };
    if (task.state == TaskState.BLOCKED) {
      task.reason = "It was " + Clip.line(status, 60) + " in beads.";
      if (!status.equals("blocked")) {
        omissions.add("the status " + Clip.line(status, 60) + ", which is blocked here", task.id);
      }
    }
  }

  private void link(ImportedTask task, JsonRow link) {
    String other = link.required("depends_on_id");
    String type = link.word("type");
    switch (type) {
      case "", "blocks" -> task.dependsOn.add(other);
      case "waits-for", "conditional-blocks" -> {
        task.dependsOn.add(other);
        omissions.add(
            "the condition of " + type + " links, which are plain dependencies here", task.id);
      }
      case "parent-child" -> {
        if (task.epic.isEmpty()) {
          task.epic = other;
        } else if (!task.epic.equals(other)) {
          omissions.add("a second parent", task.id);
        }
      }
      default -> omissions.add("links of the type " + Clip.line(type, 60), task.id);
    }
  }
}
