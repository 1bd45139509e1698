package dev.rallish.repo.board;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.contract.TaskDraft;
import dev.rallish.platform.text.StrictJson;
import java.util.List;

/** Reads the tasks that a person or an agent has written as JSON: one object, or a list. */
public final class TaskDrafts {
  private TaskDrafts() {}

  /** Error messages refer to the text as {@code what}. */
  public static List<TaskDraft> read(String json, String what) {
    var source = new StrictJson(what, "A task is an object such as {\"title\": \"Parse flags\"}.");
    byte[] bytes = json.getBytes(UTF_8);
    return json.stripLeading().startsWith("[")
        ? List.of(source.read(bytes, TaskDraft[].class))
        : List.of(source.read(bytes, TaskDraft.class));
  }
}
