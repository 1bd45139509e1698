package dev.rallish.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.contract.Json;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The real agent CLIs from npm on a machine's PATH, with a scripted model on loopback and dummy
 * keys.
 */
final class MockModel {
  private final Machine machine;
  private final List<Map<String, Object>> replies = new ArrayList<>();
  private final long[] totals = new long[4];
  private boolean cacheWrites = true;

  MockModel(Machine machine) {
    this.machine = machine;
  }

  /** Only the APIs of claude and codex have a field for cache writes. */
  MockModel forRuntime(String runtime) {
    cacheWrites = List.of("claude", "codex").contains(runtime);
    return this;
  }

  /** The start of a prompt to this role. */
  private static String to(String role) {
    return "You are \"" + role + "\"";
  }

  MockModel runs(String role, String shell) {
    return reply(Map.of("when", to(role), "shell", shell));
  }

  MockModel uses(String role, String tool, Map<String, Object> args) {
    return reply(Map.of("when", to(role), "tool", tool, "args", args));
  }

  MockModel reports(String role, String json) {
    return reply(
        Map.of(
            "when",
            to(role),
            "text",
            "That is my turn.\n```rallish\n" + json.replace('\'', '"') + "\n```"));
  }

  /** Each reply has usage of its own, so that one counted twice or not at all shows. */
  MockModel reply(Map<String, Object> reply) {
    int n = replies.size() + 1;
    long[] usage = {100L * n + 1, 10L * n + 2, 1_000L * n + 3, cacheWrites ? 50L * n + 4 : 0};
    Arrays.setAll(totals, i -> totals[i] + usage[i]);
    var whole = new HashMap<>(reply);
    whole.putIfAbsent(
        "usage",
        Map.of(
            "input", usage[0], "output", usage[1], "cacheRead", usage[2], "cacheWrite", usage[3]));
    replies.add(whole);
    return this;
  }

  static String agents() {
    String bin = System.getProperty("rallish.agents");
    assertThat(bin)
        .as("the folder of the agent CLIs, which scripts/test --all installs")
        .isNotNull();
    return bin;
  }

  void start() {
    String bin = agents();
    machine.env.put("PATH", bin + ":" + machine.env.get("PATH"));
    machine.write("script.json", Json.write(replies));
    machine.start(
        List.of(
            bin + "/node",
            Machine.CHECKOUT + "/scripts/agents/mock-model.mjs",
            "--script",
            "script.json",
            "--port-file",
            "mock-port",
            "--log",
            "requests.jsonl"),
        "");
    String url = "http://127.0.0.1:" + Integer.parseInt(machine.awaitFile("mock-port"));
    machine.write(
        "user/.codex/config.toml",
        """
        model_provider = "mock"
        check_for_update_on_startup = false
        [model_providers.mock]
        name = "mock"
        base_url = "%s/v1"
        wire_api = "responses"
        env_key = "OPENAI_API_KEY"
        [analytics]
        enabled = false
        """
            .formatted(url));
    machine.env.putAll(
        Map.of(
            "ANTHROPIC_BASE_URL",
            url,
            "ANTHROPIC_API_KEY",
            "dummy",
            "CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC",
            "1",
            "OPENAI_API_KEY",
            "dummy"));
    pointOtherClisAt(url);
    // Whatever else a CLI tries to reach ends at the mock too, which refuses it.
    machine.env.putAll(Map.of("HTTPS_PROXY", url, "HTTP_PROXY", url, "NO_PROXY", "127.0.0.1"));
  }

  private void pointOtherClisAt(String url) {
    machine.write(
        "user/.gemini/settings.json",
        """
    {"security": {"auth": {"selectedType": "gemini-api-key"}}, "model": {"name": "gemini-2.5-pro"},
     "privacy": {"usageStatisticsEnabled": false},
     "general": {"enableAutoUpdate": false, "enableAutoUpdateNotification": false}}
    """);
    machine.write(
        "user/.config/opencode/opencode.json",
        """
    {"model": "mock/mock-model", "enabled_providers": ["mock"], "autoupdate": false, "share": "disabled",
     "provider": {"mock": {"npm": "@ai-sdk/openai-compatible", "models": {"mock-model": {}},
                           "options": {"baseURL": "%s/v1", "apiKey": "dummy"}}}}
    """
            .formatted(url));
    machine.write("user/.npmrc", "offline=true\n");
    machine.env.putAll(
        Map.of(
            "MOCK_URL",
            url,
            "GOOGLE_GEMINI_BASE_URL",
            url,
            "GEMINI_API_KEY",
            "dummy",
            "OPENCODE_DISABLE_MODELS_FETCH",
            "1",
            "OPENCODE_DISABLE_DEFAULT_PLUGINS",
            "1"));
    machine.env.putAll(
        Map.of(
            "COPILOT_PROVIDER_BASE_URL",
            url + "/v1",
            "COPILOT_PROVIDER_API_KEY",
            "dummy",
            "COPILOT_MODEL",
            "mock-model",
            "COPILOT_OFFLINE",
            "true"));
    machine.env.putAll(
        Map.of(
            "KIMI_MODEL_BASE_URL",
            url + "/v1",
            "KIMI_MODEL_API_KEY",
            "dummy",
            "KIMI_MODEL_NAME",
            "mock-model"));
  }

  /** Puts a script in front of a CLI. It finds the real one in $real. */
  void wrap(String cli, String script) {
    machine
        .write("wrapped/" + cli, "#!/bin/sh\nreal='" + agents() + "/" + cli + "'\n" + script + "\n")
        .toFile()
        .setExecutable(true);
    machine.env.put("PATH", machine.root + "/wrapped:" + machine.env.get("PATH"));
  }

  /** Has each start of a CLI add a line to the file "starts". */
  void countStarts(String cli) {
    wrap(cli, "echo started >> '" + machine.root + "/starts'; exec \"$real\" \"$@\"");
  }

  /** The model calls so far, without side calls such as titles. */
  List<JsonNode> calls() {
    String log =
        Files.exists(machine.root.resolve("requests.jsonl")) ? machine.read("requests.jsonl") : "";
    return log.substring(0, log.lastIndexOf('\n') + 1)
        .lines()
        .map(line -> Json.read(line, JsonNode.class))
        .filter(call -> call.path("kind").asText().equals("main"))
        .toList();
  }

  /** Every reply was asked for, and the session booked exactly their usage. */
  void assertRecordedExactly(JsonNode session) {
    assertCounted(session.path("usage"));
  }

  /** Every reply was asked for, and these figures are exactly their usage. */
  void assertCounted(JsonNode usage) {
    assertThat(calls()).hasSameSizeAs(replies);
    assertThat(
            Stream.of("input_tokens", "output_tokens", "cache_read_tokens", "cache_write_tokens")
                .mapToLong(key -> usage.path(key).asLong())
                .toArray())
        .containsExactly(totals);
    assertThat(usage.path("estimated").asBoolean()).isFalse();
  }
}
