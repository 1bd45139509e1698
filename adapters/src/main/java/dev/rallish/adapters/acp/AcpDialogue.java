package dev.rallish.adapters.acp;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.rallish.adapters.AgentEvent;
import dev.rallish.adapters.AgentSpec;
import dev.rallish.adapters.TokenUsage;
import dev.rallish.adapters.TurnResult.Failed;
import dev.rallish.adapters.TurnResult.Failure;
import dev.rallish.adapters.TurnResult.Finished;
import dev.rallish.adapters.process.Tail;
import dev.rallish.adapters.warm.Dialogue;
import dev.rallish.adapters.warm.Troubles;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * ACP: a handshake, one session, and then a prompt at a time. It offers the agent no files and no
 * terminal.
 */
final class AcpDialogue implements Dialogue {
  private static final String CONTINUE_PROMPT =
      "That tool call was denied. Do without it, and finish your turn with your report.";
  private static final int MAX_CONTINUE_PROMPTS = 3;
  private static final int ALLOWED_RETRIES = 1;

  /** Gemini reports its retries, which can take four minutes, as thoughts. */
  private static final Pattern RETRY =
      Pattern.compile("(?s)\\[Retry (\\d{1,3})/\\d+] (.*)\\. Retrying in .*");

  private static final int MAX_ANSWER_CHARS = 1 << 20;
  private static final long USAGE_STEP_TOKENS = 500;

  private final Line line;
  private final AgentSpec spec;
  private final Vendor vendor;
  private final AcpUsage usage;
  private final Map<Integer, Consumer<JsonNode>> pendingRequests = new HashMap<>();
  private final Map<String, ToolCall> calls = new HashMap<>();
  private int requests;
  private @Nullable String session;
  private @Nullable String model;
  private Tail answer = new Tail(MAX_ANSWER_CHARS);
  private String errorText = "";
  private boolean prompting;
  private boolean denied;
  private int continuePrompts;
  private long contextTokens;
  private long tokensShown;

  AcpDialogue(Line line, AgentSpec spec, Vendor vendor) {
    this.line = line;
    this.spec = spec;
    this.vendor = vendor;
    this.usage = new AcpUsage(vendor.counting());
    this.model = spec.model();
  }

  @Override
  public void ask(String prompt) {
    usage.startTurn();
    continuePrompts = 0;
    if (session != null) {
      prompt(prompt);
    } else {
      request(
          "initialize",
          Map.of(
              "protocolVersion",
              1,
              "clientCapabilities",
              Map.of(),
              "clientInfo",
              Map.of("name", "rallish", "version", "1")),
          reply -> open(reply, prompt));
    }
  }

  private void open(JsonNode initializeReply, String prompt) {
    String earlier = spec.conversation();
    var params =
        new HashMap<String, Object>(
            Map.of("cwd", spec.folder().toString(), "mcpServers", List.of()));
    if (earlier != null) {
      params.put("sessionId", earlier);
    }
    if (initializeReply.has("error")) {
      failed(initializeReply.get("error"));
    } else if (earlier != null
        && !initializeReply.at("/result/agentCapabilities/loadSession").asBoolean()) {
      line.finish(
          new Failed(
              Failure.CONVERSATION_LOST,
              vendor.name() + " cannot resume an earlier conversation.",
              null));
    } else {
      request(
          earlier == null ? "session/new" : "session/load", params, reply -> opened(reply, prompt));
    }
  }

  private void opened(JsonNode reply, String prompt) {
    if (reply.has("error") && spec.conversation() != null) {
      line.finish(
          new Failed(
              Failure.CONVERSATION_LOST,
              vendor.name() + ": " + reply.at("/error/message").asText(),
              null));
    } else if (reply.has("error")) {
      failed(reply.get("error"));
    } else {
      session = reply.at("/result/sessionId").asText(requireNonNullElse(spec.conversation(), ""));
      chooseModel(reply.path("result"), prompt);
    }
  }

  private void chooseModel(JsonNode opened, String prompt) {
    JsonNode option =
        opened
            .path("configOptions")
            .valueStream()
            .filter(each -> each.path("category").asText().equals("model"))
            .findFirst()
            .orElse(MissingNode.getInstance());
    String current =
        option.path("currentValue").asText(opened.at("/models/currentModelId").asText(null));
    String wanted = spec.model();
    if (wanted == null || wanted.equals(current)) {
      // Kimi reports a model that is set by environment variables as __kimi_env_model__.
      model =
          current == null || current.startsWith("__")
              ? vendor.modelIn(spec.environment()).orElse(null)
              : current;
      prompt(prompt);
      return;
    }
    String id = requireNonNull(session);
    request(
        option.isObject() ? "session/set_config_option" : "session/set_model",
        option.isObject()
            ? Map.of("sessionId", id, "configId", option.path("id").asText(), "value", wanted)
            : Map.of("sessionId", id, "modelId", wanted),
        reply -> {
          if (reply.has("error")) {
            line.finish(
                new Failed(
                    Failure.REFUSED,
                    vendor.name()
                        + " does not accept the model "
                        + wanted
                        + ": "
                        + reply.at("/error/message").asText(),
                    null));
          } else {
            prompt(prompt);
          }
        });
  }

  private void prompt(String text) {
    answer = new Tail(MAX_ANSWER_CHARS);
    errorText = "";
    denied = false;
    prompting = true;
    tokensShown = 0;
    calls.clear();
    usage.startPrompt(text);
    request(
        "session/prompt",
        Map.of(
            "sessionId",
            requireNonNull(session),
            "prompt",
            List.of(Map.of("type", "text", "text", text))),
        this::onPromptEnd);
  }

  private void onPromptEnd(JsonNode reply) {
    prompting = false;
    JsonNode result = reply.path("result");
    model = result.at("/_meta/quota/model_usage/0/model").asText(model);
    String text = answer.toString();
    // A request that was refused before any work has cost nothing.
    if (result.hasNonNull("usage") || tokensShown > 0 || !reply.has("error")) {
      line.emit(new AgentEvent.Used(usage.finishPrompt(result.path("usage")), model, true));
    }
    if (reply.has("error")) {
      failed(reply.get("error"));
    } else if (!errorText.isEmpty()) {
      line.finish(Troubles.of(vendor.name(), 0, errorText, vendor.signIn(), session));
    } else if (result.path("stopReason").asText().equals("cancelled")) {
      line.finish(
          new Failed(Failure.CRASHED, vendor.name() + ": the turn was cancelled.", session));
    } else if (text.isBlank() && denied && continuePrompts++ < MAX_CONTINUE_PROMPTS) {
      // Some CLIs treat a denial as a request to stop.
      prompt(CONTINUE_PROMPT);
    } else if (text.isBlank() && calls.isEmpty()) {
      line.finish(
          new Failed(
              Failure.OVERLOADED,
              vendor.name()
                  + " ended its turn without an answer, as it does when its model keeps failing.",
              session));
    } else {
      line.finish(new Finished(text, session, contextTokens));
    }
  }

  private void failed(JsonNode error) {
    int code = error.path("code").asInt();
    String text =
        error.path("message").asText() + (error.hasNonNull("data") ? " " + error.get("data") : "");
    line.finish(
        Troubles.of(
            vendor.name(), code >= 400 && code < 600 ? code : 0, text, vendor.signIn(), session));
  }

  private void request(String method, Map<String, ?> params, Consumer<JsonNode> onReply) {
    pendingRequests.put(++requests, onReply);
    line.send(Map.of("jsonrpc", "2.0", "id", requests, "method", method, "params", params));
  }

  @Override
  public boolean interrupt() {
    if (prompting) {
      line.send(
          Map.of(
              "jsonrpc",
              "2.0",
              "method",
              "session/cancel",
              "params",
              Map.of("sessionId", requireNonNull(session))));
    }
    return prompting;
  }

  @Override
  public @Nullable String conversation() {
    return session != null ? session : spec.conversation();
  }

  @Override
  public void hear(JsonNode message) {
    String method = message.path("method").asText();
    if (method.isEmpty()) {
      Optional.ofNullable(pendingRequests.remove(message.path("id").asInt()))
          .ifPresent(onReply -> onReply.accept(message));
    } else if (method.equals("session/request_permission")) {
      onPermissionRequest(message.path("id"), message.path("params"));
    } else if (message.has("id")) {
      line.send(
          Map.of(
              "jsonrpc",
              "2.0",
              "id",
              message.get("id"),
              "error",
              Map.of("code", -32601, "message", "Nobody is here to answer.")));
    } else if (method.equals("session/update")) {
      update(message.at("/params/update"));
    }
  }

  private void onThought(String text) {
    Matcher retry = RETRY.matcher(text);
    if (!retry.matches()) {
      usage.wrote(text.length());
      showUsage(false, false);
      return;
    }
    Failed failed = Troubles.of(vendor.name(), 0, retry.group(2), vendor.signIn(), session);
    if (Integer.parseInt(retry.group(1)) > ALLOWED_RETRIES && failed.failure() != Failure.CRASHED) {
      line.finish(failed);
    }
  }

  private void update(JsonNode update) {
    String kind = update.path("sessionUpdate").asText();
    contextTokens = kind.equals("usage_update") ? update.path("used").asLong() : contextTokens;
    // A session that is loaded is replayed first.
    if (!prompting) {
      return;
    }
    switch (kind) {
      case "agent_message_chunk" -> {
        onText(update.at("/content/text").asText());
        showUsage(false, true);
      }
      case "agent_thought_chunk" -> onThought(update.at("/content/text").asText());
      case "tool_call", "tool_call_update" -> {
        onToolCall(update);
        showUsage(ToolCall.finished(update), false);
      }
      default -> {}
    }
  }

  private void showUsage(boolean always, boolean mayBeLast) {
    TokenUsage estimate = usage.soFar();
    if (errorText.isEmpty()
        && (always || tokensShown == 0 || estimate.all() >= tokensShown + USAGE_STEP_TOKENS)) {
      tokensShown = estimate.all();
      line.emit(new AgentEvent.Used(estimate, model, mayBeLast));
    }
  }

  private void onText(String text) {
    // Copilot puts its own notices and errors into the model's text, each as one chunk.
    boolean mixed = vendor.counting() == Vendor.Counting.PROCESS;
    if (mixed && text.startsWith("Error: ")) {
      errorText = text.substring("Error: ".length());
    } else if (mixed && text.startsWith("Info: ")) {
      line.emit(new AgentEvent.Text(text + "\n"));
    } else {
      // An error ends the turn, so if more text follows, the "error" was the model's own text.
      answer.append(errorText.isEmpty() ? text : "Error: " + errorText + text);
      errorText = "";
      usage.wrote(text.length());
      line.emit(new AgentEvent.Text(text));
    }
  }

  private void onToolCall(JsonNode update) {
    ToolCall call = call(update);
    if (update.path("sessionUpdate").asText().equals("tool_call")) {
      // The answer is what comes after the last tool call.
      answer = new Tail(MAX_ANSWER_CHARS);
      line.emit(new AgentEvent.Text("\n"));
    }
    if (ToolCall.finished(update)) {
      usage.called(call.argumentChars(), update.path("content").toString().length());
      show(call);
      if (update.path("status").asText().equals("completed") && call.bypassedPolicy(spec)) {
        showUsage(true, true);
        line.finish(
            new Failed(
                Failure.REFUSED,
                vendor.name()
                    + " did not ask before a call that the role's tool policy restricts: "
                    + call.describe()
                    + ". Remove what allows it from the role's args, or from your or the repository's settings for that CLI.",
                session));
      }
    }
  }

  private ToolCall call(JsonNode update) {
    ToolCall call = calls.computeIfAbsent(update.path("toolCallId").asText(), _ -> new ToolCall());
    call.apply(update);
    return call;
  }

  private void show(ToolCall call) {
    if (call.markShown()) {
      line.emit(new AgentEvent.Tool(call.describe()));
    }
  }

  private void onPermissionRequest(JsonNode id, JsonNode params) {
    ToolCall call = call(params.path("toolCall"));
    call.markAsked();
    show(call);
    line.decide(
        spec.access().rule(call.kind(spec), call.command()),
        call.describe(),
        granted -> {
          denied |= !granted;
          Optional<String> option =
              params
                  .path("options")
                  .valueStream()
                  .filter(
                      each ->
                          each.path("kind").asText().equals(granted ? "allow_once" : "reject_once"))
                  .map(each -> each.path("optionId").asText())
                  .findFirst();
          Map<String, String> outcome =
              option
                  .map(chosen -> Map.of("outcome", "selected", "optionId", chosen))
                  .orElse(Map.of("outcome", "cancelled"));
          line.send(Map.of("jsonrpc", "2.0", "id", id, "result", Map.of("outcome", outcome)));
        });
  }
}
