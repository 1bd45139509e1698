package dev.rallish.adapters.claude;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.adapters.Access;
import dev.rallish.adapters.AgentEvent;
import dev.rallish.adapters.AgentSpec;
import dev.rallish.adapters.TokenUsage;
import dev.rallish.adapters.TurnResult.Failed;
import dev.rallish.adapters.TurnResult.Failure;
import dev.rallish.adapters.TurnResult.Finished;
import dev.rallish.adapters.warm.Dialogue;
import dev.rallish.adapters.warm.Sandbox;
import dev.rallish.adapters.warm.Troubles;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Claude Code's stream-json protocol. */
final class ClaudeDialogue implements Dialogue {
  private static final String SIGN_IN =
      " Sign in with `claude auth login`, or check ANTHROPIC_API_KEY.";
  private static final List<String> TOOL_SUBJECTS =
      List.of("command", "file_path", "pattern", "url", "query", "description");

  private static final int ALLOWED_RETRIES = 2;

  private final Line line;
  private final Access access;
  private final AgentSpec spec;
  private final Map<String, String> openCalls = new HashMap<>();
  private @Nullable String conversation;
  private @Nullable String model;
  private @Nullable Double costBefore;
  private ClaudeUsage usage = new ClaudeUsage();
  private String streamingMessage = "";
  private long contextTokens;
  private boolean initialized;
  private @Nullable Instant resetsAt;

  ClaudeDialogue(Line line, AgentSpec spec) {
    this.line = line;
    this.access = spec.access();
    this.spec = spec;
    this.conversation = spec.conversation();
    this.costBefore = conversation == null ? 0.0 : null;
  }

  @Override
  public void ask(String prompt) {
    line.send(Map.of("type", "user", "message", Map.of("role", "user", "content", prompt)));
  }

  @Override
  public boolean interrupt() {
    line.send(
        Map.of(
            "type",
            "control_request",
            "request_id",
            "stop",
            "request",
            Map.of("subtype", "interrupt")));
    return true;
  }

  @Override
  public @Nullable String conversation() {
    return conversation;
  }

  @Override
  public void hear(JsonNode message) {
    switch (message.path("type").asText()) {
      case "system" -> system(message);
      case "stream_event" -> streamEvent(message, message.path("event"));
      case "assistant" -> assistant(message, message.path("message"));
      case "user" ->
          message.path("message").path("content").forEach(block -> toolResult(message, block));
      case "result" -> result(message);
      case "rate_limit_event" -> {
        JsonNode info = message.path("rate_limit_info");
        resetsAt =
            info.path("status").asText().equals("rejected")
                ? Troubles.resetAt(info.path("resetsAt")).orElse(null)
                : null;
      }
      case "control_request" ->
          onControlRequest(message.path("request_id").asText(), message.path("request"));
      default -> {}
    }
  }

  private void onControlRequest(String id, JsonNode request) {
    if (!request.path("subtype").asText().equals("can_use_tool")) {
      line.send(
          Map.of(
              "type",
              "control_response",
              "response",
              Map.of("subtype", "error", "request_id", id, "error", "Nobody is here to answer.")));
      return;
    }
    String tool = request.path("tool_name").asText();
    JsonNode input = request.path("input");
    openCalls.remove(request.path("tool_use_id").asText());
    line.decide(
        access.rule(ClaudeCommandLine.kindOf(tool, input, spec), input.path("command").asText()),
        describe(tool, input),
        granted ->
            line.send(
                Map.of(
                    "type",
                    "control_response",
                    "response",
                    Map.of(
                        "subtype",
                        "success",
                        "request_id",
                        id,
                        "response",
                        granted
                            ? Map.of("behavior", "allow", "updatedInput", input)
                            : Map.of(
                                "behavior",
                                "deny",
                                "message",
                                "The role's tool policy, or its user, denied this call.")))));
  }

  private void system(JsonNode message) {
    switch (message.path("subtype").asText()) {
      case "init" -> init(message);
      case "api_retry" -> retry(message);
      case "permission_denied" -> denied(message.path("tool_use_id").asText());
      default -> {}
    }
  }

  private void init(JsonNode message) {
    conversation = message.path("session_id").asText(conversation);
    model = message.path("model").asText(model);
    if (!initialized
        && access.level() == Access.Level.EDIT
        && !message.path("sandbox_enabled").asBoolean(true)) {
      line.emit(
          new AgentEvent.Notice(
              "Claude Code's sandbox is off, so its shell commands can reach the network and other folders. On Linux, install bubblewrap and socat."));
    }
    initialized = true;
  }

  private void retry(JsonNode message) {
    int status = message.path("error_status").asInt();
    int attempt = message.path("attempt").asInt();
    // One retry may renew an expired login. The rest would take three minutes and change nothing.
    if (status == 401 && attempt > 1) {
      line.finish(
          new Failed(
              Failure.SIGNED_OUT, "claude is not signed in (HTTP 401)." + SIGN_IN, conversation));
    } else if ((status == 429 || status >= 500) && attempt > ALLOWED_RETRIES) {
      // The CLI would keep retrying for three minutes, but the broker can switch to a fallback.
      line.finish(
          Troubles.of(
                  "claude",
                  status,
                  "HTTP " + status + " " + message.path("error").asText(),
                  SIGN_IN.strip(),
                  conversation)
              .resetting(resetsAt));
    } else if (status != 401) {
      line.emit(
          new AgentEvent.Notice(
              "claude got %s, and retries (%d of %d)."
                  .formatted(
                      status == 0 ? "no answer" : "HTTP " + status,
                      attempt,
                      message.path("max_retries").asInt())));
    }
  }

  private void streamEvent(JsonNode message, JsonNode event) {
    switch (event.path("type").asText()) {
      case "message_start" -> {
        streamingMessage = event.path("message").path("id").asText();
        used(message, streamingMessage, event.path("message").path("usage"), false);
      }
      case "message_delta" ->
          used(
              message,
              message.path("api_message_id").asText(streamingMessage),
              event.path("usage"),
              event.path("delta").path("stop_reason").asText().equals("end_turn"));
      case "content_block_delta" -> {
        if (event.path("delta").hasNonNull("text")) {
          line.emit(new AgentEvent.Text(event.path("delta").path("text").asText()));
        }
      }
      case "content_block_stop" -> line.emit(new AgentEvent.Text("\n"));
      default -> {}
    }
  }

  private void assistant(JsonNode message, JsonNode body) {
    used(message, body.path("id").asText(), body.path("usage"), false);
    for (JsonNode block : body.path("content")) {
      if (block.path("type").asText().equals("tool_use")) {
        String call = describe(block.path("name").asText(), block.path("input"));
        openCalls.put(block.path("id").asText(), call);
        line.emit(new AgentEvent.Tool(call));
      }
    }
  }

  private void used(JsonNode message, String messageId, JsonNode counts, boolean last) {
    TokenUsage before = usage.soFar();
    TokenUsage call = usage.recordCall(messageId, counts);
    boolean ofSubAgent = message.hasNonNull("parent_tool_use_id");
    if (!ofSubAgent && call.all() > 0) {
      contextTokens = call.all();
    }
    if (!usage.soFar().equals(before)) {
      line.emit(new AgentEvent.Used(usage.soFar(), model, last && !ofSubAgent));
    }
  }

  private void toolResult(JsonNode message, JsonNode block) {
    String id = block.path("tool_use_id").asText();
    JsonNode meta = message.path("tool_result_meta").path(0);
    String output = block.path("content").asText();
    if (meta.path("permission_decision").path("decision").asText().equals("reject")
        || meta.path("remedy").path("kind").asText().equals("sandbox_violation")
        || (block.path("is_error").asBoolean()
            && (output.contains("No such tool available") || Sandbox.refused(output)))) {
      denied(id);
    }
  }

  /** A denial is reported up to three times, so the first report removes the call from the list. */
  private void denied(String toolUseId) {
    String call = openCalls.remove(toolUseId);
    if (call != null) {
      line.emit(new AgentEvent.Denied(call));
    }
  }

  private void result(JsonNode result) {
    result
        .path("permission_denials")
        .forEach(denial -> denied(denial.path("tool_use_id").asText()));
    TokenUsage total = usage.finalUsage(result, costBefore);
    line.emit(new AgentEvent.Used(total, model, true));
    costBefore = result.path("total_cost_usd").asDouble();
    usage = new ClaudeUsage();
    openCalls.clear();

    String text = result.path("result").asText(result.path("errors").path(0).asText(""));
    // A reached subscription limit is reported as a success that used no tokens.
    boolean limited = total.all() == 0 && Troubles.saysSpent(text);
    line.finish(
        result.path("is_error").asBoolean() || limited
            ? failure(result, text)
            : new Finished(text, conversation, contextTokens));
  }

  private Failed failure(JsonNode result, String text) {
    int status = result.path("api_error_status").asInt();
    String detail = "claude: " + (text.isEmpty() ? result.path("subtype").asText() : text);
    if (status == 401 || text.contains("Not logged in") || text.contains("/login")) {
      return new Failed(Failure.SIGNED_OUT, "claude is not signed in." + SIGN_IN, conversation);
    }
    if (text.contains("No conversation found")) {
      return new Failed(Failure.CONVERSATION_LOST, detail, null);
    }
    return Troubles.of(
            "claude",
            status,
            text.isEmpty() ? result.path("subtype").asText() : text,
            SIGN_IN.strip(),
            conversation)
        .resetting(resetsAt);
  }

  private static String describe(String tool, JsonNode input) {
    return TOOL_SUBJECTS.stream()
        .filter(input::hasNonNull)
        .findFirst()
        .map(key -> tool + ": " + input.get(key).asText())
        .orElse(tool);
  }
}
