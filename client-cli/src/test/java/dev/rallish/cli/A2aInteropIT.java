package dev.rallish.cli;

import static dev.rallish.cli.Machine.outcome;
import static dev.rallish.cli.Machine.squash;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The official JavaScript SDK's clients and servers, curl, and the real claude. */
@Tag("all")
class A2aInteropIT {
  @AutoClose private final Machine machine = new Machine().withRepo();

  @Test
  void theOfficialClientsPassEveryCheckInAllThreeDialects() {
    var a2a =
        new A2aCaller(machine)
            .startWithAgent(
                "if grep -q ^slow \"$prompt\"; then sleep 3; fi; echo Hello.; done_", "");
    machine.write("home/config.yaml", "tcp_auth: token\na2a: {preset: p}");

    String report =
        machine
            .node("a2a/interop.mjs", a2a.url(), machine.read("home/token").strip())
            .finish()
            .exits(0)
            .out();

    assertThat(report)
        .contains("PASS [1.0] ", "PASS [1.0 rest] ", "PASS [0.3] ", "PASS [0.1] ", " 0 failed")
        .doesNotContain("SKIP");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--token=secret", "--sdk03"})
  void anOfficialServerTakesASeat(String flag) {
    machine.node("a2a/peer-server.mjs", "peer-port", flag);
    String url = "http://127.0.0.1:" + Integer.parseInt(machine.awaitFile("peer-port"));
    machine.env.put("PEER_TOKEN", "secret");
    machine.preset(
        "budget: {max_turns: 2}\nexit_when: [agent_done]\nroles: [{id: echo, runtime: a2a, url: '"
            + url
            + "', env: [PEER_TOKEN]}]");

    JsonNode session = machine.rallish(squash("--json")).exits(3).json();

    assertThat(outcome(session))
        .as("an echo of the prompt ends nothing")
        .isEqualTo("exhausted turns_exhausted");
    assertThat(machine.log(session.path("id").asText(), "turn_finished"))
        .hasSize(2)
        .allMatch(turn -> turn.path("message").asText().contains("Make the failing test pass"));
    String task =
        machine
            .rallish("a2a", "send", url, "ask", "--token-env", "PEER_TOKEN", "--json")
            .exits(3)
            .json()
            .path("id")
            .asText();
    assertThat(
            machine
                .rallish("a2a", "send", url, "more", "--task", task, "--token-env", "PEER_TOKEN")
                .exits(0)
                .out())
        .isEqualTo("more\n");
    assertThat(
            machine.rallish("a2a", "send", url, "fail", "--token-env", "PEER_TOKEN").exits(1).err())
        .contains("failed as requested");
  }

  @Test
  void theOwnersPlainCurlGetsAnAnswerFromTheRealClaude() {
    var model =
        new MockModel(machine)
            .reply(Map.of("text", "Hello to you.\n```rallish\n{\"status\":\"done\"}\n```"));
    model.start();
    machine.env.put("RALLISH_HOME", machine.root + "/user/.rallish");
    machine.rallish("session", "list").exits(0);

    List<String> out =
        machine
            .sh(
                """
        curl http://127.0.0.1:$(cat ~/.rallish/port)/.well-known/agent.json
        curl -X POST http://127.0.0.1:$(cat ~/.rallish/port)/a2a -H "Content-Type: application/json" \\
          -d '{"jsonrpc":"2.0","id":1,"method":"tasks/send","params":{"message":{"parts":[{"text":"Hello"}]}}}'
        """)
            .lines()
            .toList();

    assertThat(out.get(0)).contains("\"id\":\"assistant\"");
    assertThat(out.get(1))
        .contains("\"state\":\"completed\"", "{\"type\":\"text\",\"text\":\"Hello to you.\"}");
    assertThat(model.calls().getFirst().at("/body/tools").findValuesAsText("name"))
        .contains("Read")
        .doesNotContain("Bash", "Write");
  }
}
