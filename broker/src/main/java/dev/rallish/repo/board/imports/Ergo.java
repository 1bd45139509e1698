package dev.rallish.repo.board.imports;

import dev.rallish.contract.Json;
import dev.rallish.contract.TaskState;
import dev.rallish.contract.TaskView;
import dev.rallish.platform.text.Clip;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Replays ergo's log: bare events, transactions and a snapshot, of any version up to 6. */
final class Ergo {
  private final Omissions omissions;
  private final Map<String, Foreign> tasks = new LinkedHashMap<>();
  private final Map<String, String> states = new HashMap<>();

  private Ergo(Omissions omissions) {
    this.omissions = omissions;
  }

  static boolean wrote(Row first) {
    return first.json().has("data")
        || first.json().has("events")
        || first.text("type").startsWith("snapshot");
  }

  /** From version 5 on, notes and results are in the journal. */
  static Collection<Foreign> read(List<Row> log, List<Row> journal, Omissions omissions) {
    var ergo = new Ergo(omissions);
    requireWholeSnapshot(log);
    for (Row row : log) {
      (row.text("type").equals("transaction") ? row.each("events") : List.of(row))
          .forEach(ergo::event);
    }
    journal.forEach(ergo::journalEntry);
    ergo.tasks.values().forEach(ergo::settle);
    return ergo.tasks.values();
  }

  private static void requireWholeSnapshot(List<Row> log) {
    Row first = log.getFirst();
    Predicate<Map.Entry<String, String>> whole =
        kind ->
            log.stream().filter(row -> row.text("type").equals(kind.getValue())).count()
                == first.json().path(kind.getKey()).asLong();
    if (first.text("type").equals("snapshot")
        && !Map.of("tasks", "snapshot_task", "dependencies", "snapshot_dependency")
            .entrySet()
            .stream()
            .allMatch(whole)) {
      throw first.fault("the snapshot does not have the lines that it announces");
    }
  }

  private void event(Row event) {
    String type = event.required("type");
    Row data = event.json().has("data") ? event.inner("data") : event;
    Instant at = data.time("ts", event.time("ts", data.time("created_at", event.place())));
    switch (type) {
      case "snapshot" -> {}
      case "new_task", "new_epic", "snapshot_task" -> create(data, type.equals("new_epic"), at);
      case "state" ->
          with(
              data,
              "id",
              task -> {
                states.put(task.id, data.required("state"));
                task.movedAt = at;
                task.claimedBy = data.text("state").equals("doing") ? task.claimedBy : "";
              });
      case "claim" -> with(data, "id", task -> task.claimedBy = data.text("agent_id"));
      case "unclaim" -> with(data, "id", task -> task.claimedBy = "");
      case "link", "snapshot_dependency" ->
          with(data, "from_id", task -> task.dependsOn.add(data.required("to_id")));
      case "unlink" -> with(data, "from_id", task -> task.dependsOn.remove(data.required("to_id")));
      case "title" -> with(data, "id", task -> task.title = data.text("title"));
      case "body" -> with(data, "id", task -> task.body = data.text("body"));
      case "epic" -> with(data, "id", task -> task.epic = data.text("epic_id"));
      case "tombstone" -> with(data, "id", this::delete);
      case "result", "snapshot_result" ->
          with(data, "task_id", task -> result(task, data.text("summary"), data.text("path")));
      case "message", "snapshot_message" ->
          with(
              data,
              "task_id",
              task -> message(task, task.claimedBy, data.text("kind"), data.text("text"), at));
      default -> omissions.add("events of the type " + Clip.line(type, 60), "line " + event.line());
    }
  }

  private void create(Row data, boolean epic, Instant at) {
    var task = new Foreign(data.required("id"), data.time("created_at", at));
    task.title = data.text("title");
    task.body = data.text("body");
    task.epic = data.text("epic_id");
    task.isEpic = epic || data.json().path("explicit_epic").asBoolean();
    task.claimedBy = data.text("claimed_by");
    task.movedAt = data.time("updated_at", task.createdAt);
    if (tasks.putIfAbsent(task.id, task) != null) {
      omissions.add("a second task with one id", task.id);
      return;
    }
    states.put(task.id, data.text("state"));
    if (!data.text("uuid").isEmpty()) {
      omissions.add("the field uuid", task.id);
    }
  }

  private void with(Row data, String key, Consumer<Foreign> change) {
    String id = data.required(key);
    Foreign task = tasks.get(id);
    if (task != null) {
      change.accept(task);
    } else if (!states.containsKey(id)) {
      omissions.add("events about a task that the log does not have", id);
    }
  }

  private void delete(Foreign task) {
    tasks.remove(task.id);
    tasks.values().forEach(other -> other.dependsOn.remove(task.id));
    omissions.add("deleted tasks", task.id);
  }

  private void result(Foreign task, String summary, String path) {
    task.output =
        (task.output + "\n" + summary + (path.isEmpty() ? "" : " (" + path + ")")).strip();
    if (!path.isEmpty()) {
      omissions.add("the checksum, time and commit of a result's file", task.id);
    }
  }

  private static void message(Foreign task, String by, String kind, String text, Instant at) {
    task.comments.add(new TaskView.Comment(by, text, at));
    if (kind.equals("done") && !text.isBlank()) {
      task.output = (task.output + "\n" + text).strip();
    }
  }

  private void journalEntry(Row entry) {
    if (!tasks.containsKey(entry.text("task_id"))) {
      return;
    }
    with(
        entry,
        "task_id",
        task -> {
          if (entry.text("kind").equals("result")) {
            result(task, entry.text("text"), entry.inner("file").text("path"));
          } else {
            message(
                task,
                entry.text("agent"),
                entry.text("kind"),
                entry.text("text"),
                entry.time("at", entry.place()));
          }
        });
  }

  private void settle(Foreign task) {
    String state = Clip.line(states.getOrDefault(task.id, ""), 60);
    task.state =
        switch (state) {
          case "", "todo" -> task.claimedBy.isEmpty() ? TaskState.READY : TaskState.IN_PROGRESS;
          case "doing" -> TaskState.IN_PROGRESS;
          case "done" -> TaskState.DONE;
          case "canceled" -> TaskState.CANCELED;
          case "failed", "error" -> TaskState.NEEDS_HUMAN;
          default -> TaskState.BLOCKED;
        };
    if (task.state == TaskState.BLOCKED || task.state == TaskState.NEEDS_HUMAN) {
      task.reason = "Its state in ergo was " + state + ".";
      if (!state.equals("blocked")) {
        omissions.add(
            "the state "
                + state
                + ", which is "
                + Json.word(task.state)
                + " here and blocks the tasks that depend on it",
            task.id);
      }
    }
  }
}
