package dev.rallish.adapters.codex;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.adapters.AgentEvent;
import dev.rallish.adapters.warm.Dialogue;
import dev.rallish.adapters.warm.Sandbox;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns the app-server's items into tool calls and denials. */
final class CodexTools {
  private static final Pattern SHELL_WRAPPER = Pattern.compile("(?s)\\S*sh -l?c (['\"]?)(.*)\\1");
  private static final Pattern COMMAND_ARGUMENT =
      Pattern.compile("\"?cmd\"?\\s*:\\s*\"((?:[^\"\\\\]++|\\\\.)*+)\"");
  private static final Pattern NONZERO_EXIT =
      Pattern.compile("exit_code\\W+[1-9]|exited with code [1-9]");

  private final Dialogue.Line line;
  private final Map<String, String> rawCalls = new HashMap<>();
  private boolean deniedAsItem;

  CodexTools(Dialogue.Line line) {
    this.line = line;
  }

  /** Returns whether the item is a tool call. */
  boolean started(JsonNode item) {
    Optional<String> call = describe(item);
    call.ifPresent(text -> line.emit(new AgentEvent.Tool(text)));
    return call.isPresent();
  }

  void completed(JsonNode item) {
    String status = item.path("status").asText();
    if (status.equals("declined")
        || (status.equals("failed") && Sandbox.refused(item.path("aggregatedOutput").asText()))) {
      describe(item).ifPresent(call -> line.emit(new AgentEvent.Denied(call)));
      deniedAsItem = true;
    }
  }

  /**
   * Handles a raw item, and returns whether it is a tool call. A command that the sandbox blocks
   * immediately gets no normal item, so it appears only here.
   */
  boolean raw(JsonNode item) {
    String type = item.path("type").asText();
    String id = item.path("call_id").asText();
    if (type.endsWith("_call")) {
      String input = item.path("input").asText(item.path("arguments").asText());
      Matcher command = COMMAND_ARGUMENT.matcher(input);
      rawCalls.put(
          id,
          command.find()
              ? "shell: " + command.group(1)
              : item.path("name").asText() + ": " + input);
      deniedAsItem = false;
      return true;
    }
    if (type.endsWith("_call_output")) {
      String call = rawCalls.remove(id);
      String output = item.path("output").toString();
      boolean refused =
          output.contains("patch rejected")
              || (Sandbox.refused(output) && NONZERO_EXIT.matcher(output).find());
      if (call != null && refused && !deniedAsItem) {
        line.emit(new AgentEvent.Denied(call));
      }
    }
    return false;
  }

  private static Optional<String> describe(JsonNode item) {
    return switch (item.path("type").asText()) {
      case "commandExecution" -> Optional.of("shell: " + unwrap(item.path("command").asText()));
      case "fileChange" ->
          Optional.of("edit: " + String.join(", ", item.path("changes").findValuesAsText("path")));
      case "mcpToolCall" ->
          Optional.of(item.path("server").asText() + ": " + item.path("tool").asText());
      case "webSearch" -> Optional.of("search: " + item.path("query").asText());
      default -> Optional.empty();
    };
  }

  private static String unwrap(String command) {
    Matcher wrapper = SHELL_WRAPPER.matcher(command);
    return wrapper.matches() ? wrapper.group(2) : command;
  }
}
