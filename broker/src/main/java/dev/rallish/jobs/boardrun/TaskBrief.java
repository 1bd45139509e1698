package dev.rallish.jobs.boardrun;

import dev.rallish.contract.Json;
import dev.rallish.engine.prompt.Prompts;
import dev.rallish.engine.session.PromptSection;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Resources;
import dev.rallish.repo.board.rules.Board;
import dev.rallish.repo.board.rules.Change;
import dev.rallish.repo.board.rules.Task;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What a task's agents are told about the board. */
final class TaskBrief {
  private static final int MAX_EPIC_CHARS = 12_000;
  private static final int MAX_OUTPUTS_CHARS = 24_000;
  private static final int MAX_THREAD_CHARS = 16_000;
  private static final int LEAST_OUTPUT_CHARS = 200;

  private TaskBrief() {}

  static String task(Task task) {
    return (task.title() + "\n\n" + task.body()).strip();
  }

  static List<PromptSection> context(
      Board board, Task task, List<String> said, List<String> conflicts) {
    var context = new ArrayList<PromptSection>();
    context.add(
        new PromptSection("task", "The board", text("board.md").replace("{id}", task.id()), null));
    Optional.ofNullable(task.epic())
        .flatMap(board::find)
        .ifPresent(
            epic ->
                context.add(
                    new PromptSection(
                        "brief",
                        "The epic that this task is a part of",
                        Prompts.bullets(Stream.of(Clip.head(task(epic), MAX_EPIC_CHARS))),
                        null)));
    List<Task> dependencies =
        board.dependencies(task).stream()
            .flatMap(each -> board.leafTasks(each).stream())
            .distinct()
            .toList();
    if (!dependencies.isEmpty()) {
      int share = Math.max(LEAST_OUTPUT_CHARS, MAX_OUTPUTS_CHARS / dependencies.size());
      String outputs =
          Prompts.bullets(dependencies.stream().map(each -> Clip.head(output(each), share)));
      context.add(
          new PromptSection(
              "dependencies",
              "What this task builds on",
              Clip.head(outputs, MAX_OUTPUTS_CHARS),
              null));
    }
    if (!said.isEmpty()) {
      context.add(
          new PromptSection(
              "messages",
              "The task's thread",
              Clip.tail(Prompts.bullets(said.stream()), MAX_THREAD_CHARS),
              null));
    }
    if (!conflicts.isEmpty()) {
      context.add(
          new PromptSection(
              "task",
              "A merge conflict to resolve",
              text("conflict.md")
                  + "\n\n"
                  + Clip.head(Prompts.bullets(conflicts.stream()), MAX_THREAD_CHARS),
              null));
    }
    return context;
  }

  static String line(Change.Commented comment) {
    return comment.by() + ": " + comment.text();
  }

  private static String output(Task task) {
    String note = task.move().note();
    return task.id()
        + " ("
        + Json.word(task.move().state())
        + "), "
        + task.title()
        + (note == null ? "" : ": " + note);
  }

  private static String text(String name) {
    return Resources.text(TaskBrief.class, name).strip();
  }
}
