package dev.rallish.cli.mcp;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.rallish.cli.client.BoardClient;
import dev.rallish.cli.client.DaemonConnector;
import dev.rallish.cli.io.Invocation;
import dev.rallish.contract.ClaimRequest;
import dev.rallish.contract.CommentRequest;
import dev.rallish.contract.InboxRequest;
import dev.rallish.contract.Json;
import dev.rallish.contract.TaskDraft;
import dev.rallish.contract.TaskEdit;
import dev.rallish.contract.TaskFilter;
import dev.rallish.contract.TaskState;
import dev.rallish.contract.TaskView;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Implements the board's tools. No tool accepts a shell command or changes a task that is for a
 * person.
 */
record BoardTools(Invocation invocation, DaemonConnector connector) {
  /** Keeps a large board from filling the agent's context. */
  private static final int MAX_LISTED = 100;

  private record CommonArguments(@Nullable String repo, @Nullable String id) {}

  private record ListArguments(
      @Nullable TaskState state,
      boolean all,
      @Nullable String epic,
      @Nullable String label,
      @Nullable String assignee) {}

  @JsonInclude(JsonInclude.Include.NON_EMPTY)
  private record TaskSummary(
      String id,
      String title,
      TaskState state,
      @Nullable String epic,
      int priority,
      List<String> waitingFor,
      @Nullable String claimedBy,
      @Nullable String assignee,
      boolean human) {}

  private record Output(String id, String title, @Nullable String output) {}

  /** The arguments have passed the tool's schema. */
  Object call(String tool, Map<String, Object> arguments) throws IOException {
    CommonArguments common = ToolArguments.read(arguments, CommonArguments.class);
    BoardClient board =
        connector
            .connectAnyVersion()
            .board(invocation.cwd().resolve(requireNonNullElse(common.repo(), ".")));
    String id = requireNonNullElse(common.id(), "");
    var own = new HashMap<>(arguments);
    own.put("session", invocation.environment().get("RALLISH_SESSION"));
    own.put("by_agent", true);
    return switch (tool) {
      case "task_list" -> list(board, ToolArguments.read(own, ListArguments.class));
      case "task_show" -> board.show(id);
      case "task_new" ->
          summaries(board.add(List.of(ToolArguments.read(own, TaskDraft.class)), true));
      case "task_next" -> next(board, ToolArguments.read(own, ClaimRequest.class));
      case "task_set" -> board.edit(id, ToolArguments.read(own, TaskEdit.class));
      case "task_comment" ->
          Map.of(
              "subscribers",
              board.comment(id, ToolArguments.read(own, CommentRequest.class)).subscribers());
      case "task_inbox" ->
          Map.of("comments", board.inbox(ToolArguments.read(own, InboxRequest.class)));
      default -> throw new IllegalArgumentException(tool);
    };
  }

  private static Object list(BoardClient board, ListArguments asked) throws IOException {
    return summaries(
        board.list(
            new TaskFilter(
                asked.all(),
                asked.state() == null ? List.of() : List.of(asked.state()),
                asked.epic(),
                asked.label(),
                asked.assignee(),
                false)));
  }

  private static Object summaries(List<TaskView> tasks) {
    return Map.of(
        "total",
        tasks.size(),
        "tasks",
        tasks.stream()
            .limit(MAX_LISTED)
            .map(task -> Json.MAPPER.convertValue(task, TaskSummary.class))
            .toList());
  }

  private static Object next(BoardClient board, ClaimRequest request) throws IOException {
    TaskView task = board.next(request);
    var outputs = new ArrayList<Output>();
    for (String id : task.dependsOn().stream().limit(MAX_LISTED).toList()) {
      outputs.add(Json.MAPPER.convertValue(board.show(id), Output.class));
    }
    return Json.merged(
        task,
        Map.of(
            "builds_on",
            outputs,
            "next",
            "It is yours. Do it, then call task_set with a state and a note."));
  }
}
