package dev.rallish.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.contract.Json;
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

  MockModel(Machine machine) {
    this.machine = machine;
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
    long[] usage = {100L * n + 1, 10L * n + 2, 1_000L * n + 3, 50L * n + 4};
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
    // Whatever else a CLI tries to reach ends at the mock too, which refuses it.
    machine.env.putAll(Map.of("HTTPS_PROXY", url, "HTTP_PROXY", url, "NO_PROXY", "127.0.0.1"));
  }

  /** The model calls so far, without side calls such as titles. */
  List<JsonNode> calls() {
    return machine
        .read("requests.jsonl")
        .lines()
        .map(line -> Json.read(line, JsonNode.class))
        .filter(call -> call.path("kind").asText().equals("main"))
        .toList();
  }

  /** Every reply was asked for, and the session booked exactly their usage. */
  void assertBookedExactly(JsonNode session) {
    assertThat(calls()).hasSameSizeAs(replies);
    assertThat(
            Stream.of("input_tokens", "output_tokens", "cache_read_tokens", "cache_write_tokens")
                .mapToLong(key -> session.path("usage").path(key).asLong())
                .toArray())
        .containsExactly(totals);
    assertThat(session.at("/usage/estimated").asBoolean()).isFalse();
  }
}
