package dev.rallish.adapters.acp;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.rallish.adapters.AgentSpec;
import dev.rallish.adapters.ToolPolicy.Kind;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What is known about one tool call. Each CLI reports it in different updates and fields. */
final class ToolCall {
  private static final ObjectMapper JSON = new ObjectMapper();

  private String kind = "other";
  private String title = "";
  private String command = "";
  private JsonNode locations = MissingNode.getInstance();
  private int argumentChars;
  private boolean shown;
  private boolean asked;

  void apply(JsonNode update) {
    kind = update.path("kind").asText(kind);
    title = update.path("title").asText(title);
    locations = update.hasNonNull("locations") ? update.get("locations") : locations;
    JsonNode input =
        update.has("rawInput")
            ? update.get("rawInput")
            : json(update.at("/content/0/content/text").asText());
    command =
        input.path("command").isTextual() && !finished(update)
            ? input.get("command").asText()
            : command;
    argumentChars = Math.max(argumentChars, input.toString().length());
  }

  static boolean finished(JsonNode update) {
    return update.path("status").asText().matches("completed|failed");
  }

  private static JsonNode json(String text) {
    try {
      return text.startsWith("{") ? JSON.readTree(text) : MissingNode.getInstance();
    } catch (JsonProcessingException e) {
      return MissingNode.getInstance();
    }
  }

  /** An edit outside the agent's folders counts as {@code OTHER}, which only full access allows. */
  Kind kind(AgentSpec spec) {
    return switch (kind) {
      case "read", "search", "think" -> Kind.READ;
      case "edit", "delete", "move" ->
          locations.findValuesAsText("path").stream().allMatch(spec::opens)
              ? Kind.EDIT
              : Kind.OTHER;
      case "execute" -> Kind.SHELL;
      case "fetch" -> Kind.WEB;
      default -> Kind.OTHER;
    };
  }

  /** Gemini gives the command only in the title. */
  String command() {
    return !kind.equals("execute") ? "" : command.isEmpty() ? title : command;
  }

  String describe() {
    if (kind.equals("execute")) {
      return "shell: " + command();
    }
    // Whoever approves an edit must see where it goes, and some titles name no file.
    return Stream.concat(
            Stream.of(title.isEmpty() ? kind : title),
            locations.findValuesAsText("path").stream().filter(path -> !title.contains(path)))
        .collect(Collectors.joining(" "));
  }

  void markAsked() {
    asked = true;
  }

  /** Whether the call ran without asking for permission, although a rule restricts it. */
  boolean bypassedPolicy(AgentSpec spec) {
    return !asked && spec.access().tools().restricts(kind(spec), command());
  }

  int argumentChars() {
    return argumentChars;
  }

  /** True only the first time. */
  boolean markShown() {
    boolean first = !shown;
    shown = true;
    return first;
  }
}
