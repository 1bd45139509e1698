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
final class ErgoReader {
  private final Omissions omissions;
  private final Map<String, ImportedTask> tasks = new LinkedHashMap<>();
  private final Map<String, String> states = new HashMap<>();

  private ErgoReader(Omissions omissions) {
    this.omissions = omissions;
  }

  static boolean recognizes(JsonRow first) {
    return first.json().has("data")
        || first.json().has("events")
        || first.text("type").startsWith("snapshot");
  }

  /** From version 5 on, notes and results are in the journal. */
  static Collection<ImportedTask> read(
      List<JsonRow> log, List<JsonRow> journal, Omissions omissions) {
    var reader = new ErgoReader(omissions);
    requireWholeSnapshot(log);
    for (JsonRow row : log) {
      (row.text("type").equals("transaction") ? row.each("events") : List.of(row))
          .forEach(reader::event);
    }
    journal.forEach(reader::journalEntry);
    reader.tasks.values().forEach(reader::resolveState);
    return reader.tasks.values();
  }

  private static void requireWholeSnapshot(List<JsonRow> log) {
    JsonRow first = log.getFirst();
    Predicate<Map.Entry<String, String>> whole =
        kind ->
            log.stream().filter(row -> row.text("type").equals(kind.getValue())).count()
                == first.json().path(kind.getKey()).asLong();
    if (first.text("type").equals("snapshot")
        && !Map.of("tasks", "snapshot_task", "dependencies", "snapshot_dependency")
            .entrySet()
            .stream()
            .allMatch(whole)) {
      throw first.error("the snapshot does not have the lines that it announces");
    }
  }

  private void event(JsonRow event) {
    String type = event.required("type");
    JsonRow data = event.json().has("data") ? event.inner("data") : event;
    Instant at =
        data.time("ts", event.time("ts", data.time("created_at", event.placeholderTime())));
    switch (type) {
      case "snapshot" -> {}
      case "new_task", "new_epic", "snapshot_task" -> create(data, type.equals("new_epic"), at);
      case "state" ->
          updateTask(
              data,
              "id",
              task -> {
                states.put(task.id, data.required("state"));
                task.movedAt = at;
                task.claimedBy = data.text("state").equals("doing") ? task.claimedBy : "";
              });
      case "claim" -> updateTask(data, "id", task -> task.claimedBy = data.text("agent_id"));
      case "unclaim" -> updateTask(data, "id", task -> task.claimedBy = "");
      case "link", "snapshot_dependency" ->
          updateTask(data, "from_id", task -> task.dependsOn.add(data.required("to_id")));
      case "unlink" ->
          updateTask(data, "from_id", task -> task.dependsOn.remove(data.required("to_id")));
      case "title" -> updateTask(data, "id", task -> task.title = data.text("title"));
      case "body" -> updateTask(data, "id", task -> task.body = data.text("body"));
      case "epic" -> updateTask(data, "id", task -> task.epic = data.text("epic_id"));
      case "tombstone" -> updateTask(data, "id", this::delete);
      case "result", "snapshot_result" ->
          updateTask(
              data, "task_id", task -> result(task, data.text("summary"), data.text("path")));
      case "message", "snapshot_message" ->
          updateTask(
              data,
              "task_id",
              task -> message(task, task.claimedBy, data.text("kind"), data.text("text"), at));
      default -> omissions.add("events of the type " + Clip.line(type, 60), "line " + event.line());
    }
  }

  private void create(JsonRow data, boolean epic, Instant at) {
    var task = new ImportedTask(data.required("id"), data.time("created_at", at));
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

  private void updateTask(JsonRow data, String key, Consumer<ImportedTask> change) {
    String id = data.required(key);
    ImportedTask task = tasks.get(id);
    if (task != null) {
      change.accept(task);
    } else if (!states.containsKey(id)) {
      omissions.add("events about a task that the log does not have", id);
    }
  }

  private void delete(ImportedTask task) {
    tasks.remove(task.id);
    tasks.values().forEach(other -> other.dependsOn.remove(task.id));
    omissions.add("deleted tasks", task.id);
  }

  private void result(ImportedTask task, String summary, String path) {
    task.output =
        (task.output + "\n" + summary + (path.isEmpty() ? "" : " (" + path + ")")).strip();
    if (!path.isEmpty()) {
      omissions.add("the checksum, time and commit of a result's file", task.id);
    }
  }

  private static void message(ImportedTask task, String by, String kind, String text, Instant at) {
    task.comments.add(new TaskView.Comment(by, text, at));
    if (kind.equals("done") && !text.isBlank()) {
      task.output = (task.output + "\n" + text).strip();
    }
  }

  private void journalEntry(JsonRow entry) {
    if (!tasks.containsKey(entry.text("task_id"))) {
      return;
    }
    updateTask(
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
                entry.time("at", entry.placeholderTime()));
          }
        });
  }

  private void resolveState(ImportedTask task) {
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
