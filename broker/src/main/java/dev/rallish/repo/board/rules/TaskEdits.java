package dev.rallish.repo.board.rules;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.TaskEdit;
import dev.rallish.platform.text.Clip;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Computes the changes for an edit or a comment. An edit is applied completely or not at all. */
public final class TaskEdits {
  private TaskEdits() {}

  public static List<Change> edit(Board board, Task task, TaskEdit edit, Instant now) {
    if (edit.byAgent() && (board.forAPerson(task) || skipsHumanTask(board, task, edit))) {
      throw new Refusal(
          Refusal.Kind.FORBIDDEN,
          (board.forAPerson(task) ? task.id() + " is" : "that would skip a task that is")
              + " for a person",
          "Comment on it, or tell your user.");
    }
    if (TaskFields.orNull(edit.test()) != null && board.isEpic(task)) {
      throw epicHasNoTest();
    }
    var changes = new ArrayList<Change>();
    Instant at = task.nextTimestamp(now);
    changes.addAll(fields(board, task, edit, at));
    for (String label : distinct(edit.addLabels()).map(TaskFields::label).toList()) {
      if (!task.labels().contains(label)) {
        changes.add(new Change.Labeled(at, task.id(), label, false));
      }
    }
    distinct(edit.removeLabels())
        .filter(task.labels()::contains)
        .forEach(label -> changes.add(new Change.Labeled(at, task.id(), label, true)));
    changes.addAll(links(board, task, edit, at));
    Board edited = board.with(changes);
    Task after = edited.get(task.id());
    if (edit.epic() != null || edit.addDependencies() != null) {
      refuseCycle(edited, after);
    }
    if (edit.state() != null) {
      var mover = new TaskMoves.Mover(TaskFields.name(edit.as()), edit.session(), null);
      changes.addAll(
          TaskMoves.move(
              edited, after, edit.state(), mover, TaskFields.text("the note", edit.note()), now));
    } else if (edit.note() != null) {
      throw Refusal.invalid(
          "a note needs a change of state", "Give a state too, or write a comment.");
    }
    return changes;
  }

  static Refusal epicHasNoTest() {
    return Refusal.invalid("an epic has no test command", "Give the command to its last task.");
  }

  /** Whether the edit could let work start, or count as finished, when it otherwise would not. */
  public static boolean couldBypassChecks(TaskEdit edit) {
    return distinct(edit.removeDependencies()).findAny().isPresent()
        || Stream.of(
                edit.state(),
                edit.test(),
                edit.human(),
                edit.epic(),
                edit.assignee(),
                edit.title(),
                edit.body())
            .anyMatch(Objects::nonNull);
  }

  private static boolean skipsHumanTask(Board board, Task task, TaskEdit edit) {
    return Stream.concat(
            edit.state() == null ? Stream.empty() : Stream.of(task),
            distinct(edit.removeDependencies()).flatMap(id -> board.findIgnoringCase(id).stream()))
        .anyMatch(each -> hasOpenHumanTask(board, each));
  }

  private static boolean hasOpenHumanTask(Board board, Task task) {
    return board.leafTasks(task).stream()
        .anyMatch(each -> board.forAPerson(each) && !board.state(each).finished());
  }

  private static List<Change> fields(Board board, Task task, TaskEdit edit, Instant at) {
    var edited =
        new Change.Edited(
            at,
            task.id(),
            edit.title() == null ? null : TaskFields.title(edit.title()),
            TaskFields.text("the body", edit.body()),
            edit.epic() == null || edit.epic().isEmpty() ? edit.epic() : epic(board, edit.epic()),
            TaskFields.priority(edit.priority()),
            edit.assignee() == null || edit.assignee().isEmpty()
                ? edit.assignee()
                : TaskFields.name(edit.assignee()),
            TaskFields.text("the test command", edit.test()),
            edit.human());
    return edited.equals(new Change.Edited(at, task.id(), null, null, null, null, null, null, null))
        ? List.of()
        : List.of(edited);
  }

  private static List<Change> links(Board board, Task task, TaskEdit edit, Instant at) {
    var changes = new ArrayList<Change>();
    distinct(edit.addDependencies())
        .map(id -> board.get(id).id())
        .filter(id -> !task.dependsOn().contains(id))
        .forEach(id -> changes.add(new Change.Linked(at, task.id(), id, false)));
    for (String typed : distinct(edit.removeDependencies()).toList()) {
      // The dependency may no longer be on the board.
      String id = task.dependsOn().contains(typed) ? typed : board.get(typed).id();
      if (task.dependsOn().contains(id)) {
        changes.add(new Change.Linked(at, task.id(), id, true));
      }
    }
    return changes;
  }

  /** The id of a task that may be given tasks of its own. */
  static String epic(Board board, String typed) {
    Task epic = board.get(typed);
    if (!board.isEpic(epic) && epic.move().state().underWay()) {
      throw Refusal.notNow(
          epic.id() + " is being worked on, and with tasks of its own it would be an epic",
          "Release it first: rallish task set " + epic.id() + " --state ready");
    }
    return epic.id();
  }

  /** Finished tasks count too, since one may be reopened. */
  private static void refuseCycle(Board board, Task task) {
    Optional<List<String>> cycle = board.anyCycleThrough(task);
    if (cycle.isPresent()) {
      throw cycle(cycle.get());
    }
  }

  static Refusal cycle(List<String> path) {
    return Refusal.invalid(
        "that would make a cycle: " + Clip.head(String.join(" -> ", path), 2_000),
        "Each of these tasks would wait for the next, and an epic waits for its tasks. Remove one dependency.");
  }

  public static Change comment(Task task, @Nullable String by, @Nullable String text, Instant now) {
    if (text == null || text.isBlank()) {
      throw Refusal.invalid("the comment is empty", "Give its text.");
    }
    TaskFields.text("the comment", text);
    return new Change.Commented(task.nextTimestamp(now), task.id(), TaskFields.name(by), text);
  }

  static Stream<String> distinct(@Nullable List<String> words) {
    return words == null ? Stream.empty() : words.stream().distinct();
  }
}
