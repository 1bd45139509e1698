package dev.rallish.adapters.codex;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.adapters.Access;
import dev.rallish.adapters.AgentEvent;
import dev.rallish.adapters.AgentSpec;
import dev.rallish.adapters.TurnResult.Failed;
import dev.rallish.adapters.TurnResult.Failure;
import dev.rallish.adapters.TurnResult.Finished;
import dev.rallish.adapters.warm.Dialogue;
import dev.rallish.adapters.warm.Sandbox;
import dev.rallish.adapters.warm.Troubles;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The app-server's protocol: a handshake, one thread, and then a turn at a time. */
final class CodexDialogue implements Dialogue {
  private static final String SIGN_IN = " Sign in with `codex login`, or check the provider's key.";

  private final Line line;
  private final AgentSpec spec;
  private final CodexUsage usage = new CodexUsage();
  private final CodexTools tools;
  private final Map<Integer, Consumer<JsonNode>> pendingRequests = new HashMap<>();
  private int requests;
  private @Nullable String thread;
  private @Nullable String model;
  private @Nullable String turn;
  private String answer = "";
  private long contextTokens;
  private boolean toolCalled;
  private int unauthorized;
  private @Nullable Instant resetsAt;

  CodexDialogue(Line line, AgentSpec spec) {
    this.line = line;
    this.spec = spec;
    this.tools = new CodexTools(line);
  }

  @Override
  public void ask(String prompt) {
    if (thread != null) {
      startTurn(thread, prompt);
      return;
    }
    var hello =
        Map.of(
            "clientInfo",
            Map.of("name", "rallish", "version", "1"),
            "capabilities",
            Map.of("experimentalApi", true));
    request(
        "initialize",
        hello,
        _ -> {
          line.send(Map.of("method", "initialized"));
          request("account/read", Map.of(), reply -> checkAccount(reply.path("result"), prompt));
        });
  }

  private void checkAccount(JsonNode account, String prompt) {
    if (account.path("requiresOpenaiAuth").asBoolean() && !account.hasNonNull("account")) {
      fail(Failure.SIGNED_OUT, "codex is not signed in." + SIGN_IN);
    } else {
      request(
          spec.conversation() == null ? "thread/start" : "thread/resume",
          threadSettings(),
          reply -> threadOpened(reply, prompt));
    }
  }

  private Map<String, Object> threadSettings() {
    var settings = new HashMap<String, Object>();
    settings.put("cwd", spec.folder().toString());
    settings.put("approvalPolicy", "never");
    settings.put(
        "sandbox",
        switch (spec.access().level()) {
          case READ -> "read-only";
          case EDIT -> "workspace-write";
          case FULL -> "danger-full-access";
        });
    settings.put(
        "config",
        Map.of(
            "web_search",
            spec.access().tools().kinds().isEmpty()
                ? spec.access().network() ? "live" : "cached"
                : "disabled",
            "sandbox_workspace_write",
            Map.of(
                "network_access",
                spec.access().network(),
                "writable_roots",
                Sandbox.writableFolders(spec))));
    settings.put("experimentalRawEvents", true);
    if (spec.model() != null) {
      settings.put("model", spec.model());
    }
    if (spec.conversation() != null) {
      settings.put("threadId", spec.conversation());
      settings.put("excludeTurns", true);
    }
    return settings;
  }

  private void threadOpened(JsonNode reply, String prompt) {
    if (reply.has("error")) {
      String detail = "codex: " + reply.path("error").path("message").asText();
      line.finish(
          new Failed(
              spec.conversation() == null ? Failure.CRASHED : Failure.CONVERSATION_LOST,
              detail,
              null));
      return;
    }
    thread = reply.path("result").path("thread").path("id").asText();
    model = reply.path("result").path("model").asText(spec.model());
    startTurn(thread, prompt);
  }

  private void startTurn(String threadId, String prompt) {
    usage.startTurn();
    turn = null;
    answer = "";
    unauthorized = 0;
    var params =
        new HashMap<String, Object>(
            Map.of("threadId", threadId, "input", List.of(Map.of("type", "text", "text", prompt))));
    if (spec.access().level() == Access.Level.READ) {
      // Only a turn's own policy can open the network to a read-only sandbox.
      params.put(
          "sandboxPolicy", Map.of("type", "readOnly", "networkAccess", spec.access().network()));
    }
    request(
        "turn/start",
        params,
        reply -> {
          if (reply.has("error")) {
            failed(reply.path("error"));
          } else {
            turn = reply.path("result").path("turn").path("id").asText();
          }
        });
  }

  private void request(String method, Map<String, ?> params, Consumer<JsonNode> onReply) {
    pendingRequests.put(++requests, onReply);
    line.send(Map.of("id", requests, "method", method, "params", params));
  }

  @Override
  public boolean interrupt() {
    if (thread == null || turn == null) {
      return false;
    }
    request("turn/interrupt", Map.of("threadId", thread, "turnId", turn), _ -> {});
    return true;
  }

  @Override
  public @Nullable String conversation() {
    return thread != null ? thread : spec.conversation();
  }

  @Override
  public void hear(JsonNode message) {
    if (!message.has("method")) {
      Consumer<JsonNode> onReply = pendingRequests.remove(message.path("id").asInt());
      if (onReply != null) {
        onReply.accept(message);
      }
    } else if (message.has("id")) {
      // A request that stays unanswered would block the turn forever.
      line.emit(
          new AgentEvent.Denied(
              message.path("params").path("command").asText(message.path("method").asText())));
      line.send(
          Map.of(
              "id",
              message.get("id"),
              "error",
              Map.of("code", -32601, "message", "Nobody is here to answer.")));
    } else {
      notification(message.path("method").asText(), message.path("params"));
    }
  }

  private void notification(String method, JsonNode params) {
    // Sub-agents run as threads of their own. Their usage counts, but their text and turn ends do
    // not.
    boolean ours = params.path("threadId").asText().equals(thread);
    switch (method) {
      case "thread/tokenUsage/updated" -> total(params, ours);
      case "rawResponse/completed" -> {
        usage.call(params.path("usage"));
        line.emit(new AgentEvent.Used(usage.soFar(), model, ours && !toolCalled));
      }
      case "rawResponseItem/completed" -> toolCalled |= tools.raw(params.path("item"));
      case "account/rateLimits/updated" ->
          resetsAt =
              params
                  .path("rateLimits")
                  .valueStream()
                  .filter(window -> window.path("usedPercent").asInt() >= 100)
                  .flatMap(window -> Troubles.resetAt(window.path("resetsAt")).stream())
                  .max(Comparator.naturalOrder())
                  .orElse(null);
      case "item/started" -> toolCalled |= tools.started(params.path("item"));
      case "item/completed" -> itemCompleted(params.path("item"), ours);
      default -> {
        if (ours) {
          ownNotification(method, params);
        }
      }
    }
  }

  private void ownNotification(String method, JsonNode params) {
    switch (method) {
      case "turn/started" -> turn = params.path("turn").path("id").asText();
      case "item/agentMessage/delta" ->
          line.emit(new AgentEvent.Text(params.path("delta").asText()));
      case "error" -> {
        if (params.path("willRetry").asBoolean()) {
          retrying(params.path("error"));
        }
      }
      case "turn/completed" -> {
        if (params.path("turn").path("status").asText().equals("completed")) {
          line.finish(new Finished(answer, thread, contextTokens));
        } else {
          failed(params.path("turn").path("error"));
        }
      }
      default -> {}
    }
  }

  private void total(JsonNode params, boolean ours) {
    String threadId = params.path("threadId").asText();
    JsonNode tokenUsage = params.path("tokenUsage");
    if (turn == null || (ours && !turn.equals(params.path("turnId").asText()))) {
      usage.baseline(threadId, tokenUsage);
      return;
    }
    usage.total(threadId, tokenUsage);
    if (ours) {
      contextTokens = tokenUsage.path("last").path("totalTokens").asLong();
    }
    line.emit(new AgentEvent.Used(usage.soFar(), model, ours && !toolCalled));
    toolCalled = false;
  }

  private void itemCompleted(JsonNode item, boolean ours) {
    if (!item.path("type").asText().equals("agentMessage")) {
      tools.completed(item);
    } else if (ours) {
      answer = item.path("text").asText();
      line.emit(new AgentEvent.Text("\n"));
    }
  }

  private void retrying(JsonNode error) {
    if (status(error) != 401) {
      line.emit(
          new AgentEvent.Notice(
              "codex: "
                  + error.path("message").asText()
                  + " "
                  + error.path("additionalDetails").asText("")));
    } else if (++unauthorized > 1) {
      // One retry may renew an expired login; the rest change nothing.
      failed(error);
    }
  }

  private void failed(JsonNode error) {
    String kind = error.path("codexErrorInfo").asText();
    String message = error.path("message").asText("the turn was interrupted");
    if (status(error) == 401 || kind.equals("unauthorized")) {
      fail(Failure.SIGNED_OUT, "codex is not signed in (HTTP 401)." + SIGN_IN);
    } else if (message.contains("Missing environment variable")) {
      fail(Failure.SIGNED_OUT, "codex is not signed in. " + message + SIGN_IN);
    } else if (kind.equals("contextWindowExceeded")) {
      line.finish(new Failed(Failure.CONTEXT_FULL, "codex: " + message, null));
    } else {
      int status =
          kind.endsWith("LimitExceeded")
              ? 429
              : kind.equals("serverOverloaded") || kind.equals("internalServerError")
                  ? 503
                  : status(error);
      line.finish(
          Troubles.of("codex", status, message, SIGN_IN.strip(), conversation())
              .resetting(resetsAt));
    }
  }

  private void fail(Failure failure, String detail) {
    line.finish(new Failed(failure, detail, conversation()));
  }

  private static int status(JsonNode error) {
    return error.path("codexErrorInfo").findPath("httpStatusCode").asInt();
  }
}
