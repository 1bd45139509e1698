package dev.rallish.repo.board.imports;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.TaskState;
import dev.rallish.contract.TaskView;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Hashes;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.board.rules.Board;
import dev.rallish.repo.board.rules.Change;
import dev.rallish.repo.board.rules.Task;
import dev.rallish.repo.board.rules.TaskFields;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Converts another tool's tasks into changes. The tasks keep their ids and times, so a second
 * import finds them, and two clones that import the same file write the same lines.
 */
final class TaskConverter {
  private final Board board;
  private final String tool;
  private final Omissions omissions;
  private final Map<String, String> ids = new HashMap<>();
  private final Map<String, ImportedTask> newTasks = new LinkedHashMap<>();

  TaskConverter(Board board, String tool, Collection<ImportedTask> tasks, Omissions omissions) {
    this.board = board;
    this.tool = tool;
    this.omissions = omissions;
    for (ImportedTask task : tasks) {
      String id = idFor(task);
      ids.put(task.id, id);
      if (board.find(id).isEmpty()) {
        newTasks.put(id, task);
      }
    }
    for (ImportedTask task : tasks) {
      if (!newTasks.containsKey(ids.get(task.id))
          && task.dependsOn.stream().anyMatch(other -> newTasks.containsKey(ids.get(other)))) {
        omissions.add("new links from a task that was imported before", task.id);
      }
    }
  }

  private String idFor(ImportedTask task) {
    if (TaskFields.validId(task.id)
        && board
            .find(task.id)
            .map(known -> JsonRow.sameTime(known.createdAt(), task.createdAt))
            .orElse(true)) {
      return task.id;
    }
    String id =
        tool
            + "-"
            + Hashes.sha256(
                    (task.id
                            + "\0"
                            + (JsonRow.sameTime(Instant.EPOCH, task.createdAt)
                                ? ""
                                : task.createdAt))
                        .getBytes(UTF_8))
                .substring(0, 8);
    omissions.add("ids that are taken or cannot name a branch", task.id + " is " + id);
    return id;
  }

  List<String> added() {
    return List.copyOf(newTasks.keySet());
  }

  List<Change> changes() {
    newTasks.values().forEach(this::dropDangling);
    Board after = board.with(buildChanges());
    for (String id : newTasks.keySet()) {
      while (after.cycleThrough(after.get(id)).filter(this::breakCycle).isPresent()) {
        after = board.with(buildChanges());
      }
    }
    for (Map.Entry<String, ImportedTask> each : newTasks.entrySet()) {
      Task task = after.get(each.getKey());
      if (tool.equals("beads")
          && after.isEpic(task)
          && after.state(task).finished() != each.getValue().state.finished()) {
        resolveParentState(each.getValue());
      }
    }
    return buildChanges();
  }

  /**
   * In rallish, an epic's state comes from its tasks. But an open parent that has work of its own
   * must not count as done.
   */
  private void resolveParentState(ImportedTask parent) {
    if (parent.isEpic || parent.state.finished()) {
      omissions.add(
          "an epic's own status, because here an epic's state comes from its tasks", parent.id);
    } else {
      parent.state = TaskState.NEEDS_HUMAN;
      parent.reason = "It was open in beads, though all its children are closed.";
      omissions.add(
          "the status of an open parent of closed issues, which is needs_human here", parent.id);
    }
  }

  private void dropDangling(ImportedTask task) {
    boolean dangling = task.dependsOn.removeIf(other -> !ids.containsKey(other));
    if (!task.epic.isEmpty() && !ids.containsKey(task.epic)) {
      task.epic = "";
      dangling = true;
    }
    if (dangling) {
      omissions.add("links to what is not in the file", task.id);
    }
  }

  /** Removes one link of a cycle. Returns false if the import added none of the links. */
  private boolean breakCycle(List<String> cycle) {
    for (boolean byEpic : List.of(false, true)) {
      for (String id : cycle) {
        ImportedTask task = newTasks.get(id);
        Optional<String> link =
            task == null
                ? Optional.empty()
                : (byEpic ? Stream.of(task.epic) : task.dependsOn.stream())
                    .filter(other -> ids.containsKey(other) && follows(cycle, id, ids.get(other)))
                    .findFirst();
        if (task != null && link.isPresent()) {
          task.dependsOn.remove(link.get());
          task.epic = byEpic ? "" : task.epic;
          omissions.add("links that would make a cycle", task.id + " -> " + link.get());
          return true;
        }
      }
    }
    return false;
  }

  private static boolean follows(List<String> cycle, String id, @Nullable String next) {
    return Collections.indexOfSubList(cycle, Arrays.asList(id, next)) >= 0;
  }

  private List<Change> buildChanges() {
    var changes = new ArrayList<Change>();
    newTasks.forEach(
        (id, task) -> {
          changes.add(created(id, task));
          boolean delivered = task.state == TaskState.DONE;
          if (task.state != TaskState.READY) {
            String note = truncated(task, delivered ? task.output : task.reason);
            String by = task.state.underWay() ? name(task, task.claimedBy).orElse(tool) : tool;
            changes.add(new Change.Moved(task.movedAt, id, task.state, by, note, null, null, 0, 0));
          }
          var comments = new ArrayList<>(task.comments);
          if (!delivered) {
            comments.add(new TaskView.Comment(tool, task.output, task.movedAt));
          }
          for (TaskView.Comment comment : comments) {
            String text = truncated(task, comment.text());
            if (text != null) {
              changes.add(
                  new Change.Commented(
                      comment.at(), id, name(task, comment.by()).orElse(tool), text));
            }
          }
        });
    return changes;
  }

  private Change created(String id, ImportedTask task) {
    // The oldest versions of ergo kept the title as the first line of the body.
    String whole =
        task.title.isBlank() ? task.body.strip().lines().findFirst().orElse(task.id) : task.title;
    String title = Clip.head(whole.strip().replaceAll("\\R+", " "), TaskFields.MAX_TITLE_CHARS);
    boolean cut = !task.title.isBlank() && !title.equals(task.title.strip());
    return new Change.Created(
        task.createdAt,
        id,
        title,
        truncated(task, cut ? task.title + "\n\n" + task.body : task.body),
        ids.get(task.epic),
        task.isEpic ? true : null,
        task.priority,
        name(task, task.assignee).orElse(null),
        null,
        null,
        task.labels.stream()
            .flatMap(label -> checked(task, label, TaskFields::label).stream())
            .toList(),
        task.dependsOn.stream().map(other -> requireNonNull(ids.get(other))).toList());
  }

  private @Nullable String truncated(ImportedTask task, String text) {
    if (text.length() > TaskFields.MAX_TEXT_CHARS) {
      omissions.add(
          "the end of a text of more than " + Words.count(TaskFields.MAX_TEXT_CHARS, "character"),
          task.id);
    }
    return text.isBlank() ? null : Clip.head(text, TaskFields.MAX_TEXT_CHARS);
  }

  private Optional<String> name(ImportedTask task, String name) {
    return checked(task, name, TaskFields::name);
  }

  private Optional<String> checked(ImportedTask task, String word, UnaryOperator<String> check) {
    try {
      return word.isBlank() ? Optional.empty() : Optional.of(check.apply(word));
    } catch (Refusal e) {
      omissions.add("the name or label \"" + Clip.line(word, 80) + "\"", task.id);
      return Optional.empty();
    }
  }
}
