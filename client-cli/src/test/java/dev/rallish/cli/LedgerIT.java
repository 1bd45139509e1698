package dev.rallish.cli;

import static dev.rallish.cli.Machine.squash;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The ledger beside the mock model's own count, with each real CLI. */
@Tag("all")
class LedgerIT {
  @AutoClose private final Machine machine = new Machine().withRepo();
  private final MockModel model = new MockModel(machine);

  private JsonNode fiveTurns(String runtime) {
    machine.preset(
        "budget: {max_turns: 5}\nexit_when: [turns_exhausted]\nroles: [{id: solo, runtime: "
            + runtime
            + "}]");
    model.forRuntime(runtime);
    for (int turn = 1; turn <= 5; turn++) {
      model.runs("solo", "echo " + turn + " >> notes").reports("solo", "{}");
    }
    model.start();
    machine.rallish(squash()).exits(0);
    assertThat(machine.read("my-project/notes")).isEqualTo("1\n2\n3\n4\n5\n");
    return Machine.json(machine.get("/cost?by=role&entries=true"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"claude", "codex", "gemini", "copilot"})
  void itEqualsTheModelsCountTokenForToken(String runtime) {
    JsonNode report = fiveTurns(runtime);

    model.assertCounted(report.at("/rows/0"));
    assertThat(report.path("entries"))
        .hasSize(5)
        .allMatch(
            entry ->
                entry.path("runtime").asText().equals(runtime) && entry.path("model").isTextual());
  }

  @ParameterizedTest
  @ValueSource(strings = {"opencode", "kimi"})
  @Tag("all")
  void aCliThatReportsLessThanItSpendsIsMarkedAsEstimated(String runtime) {
    assertThat(fiveTurns(runtime).path("entries"))
        .hasSize(5)
        .allMatch(
            entry ->
                entry.at("/usage/estimated").asBoolean()
                    && entry.at("/usage/total_tokens").asLong() > 0);
  }

  @Test
  void aSessionFinishesOnItsFallbackWhileTheFirstVendorAnswersOnly429() {
    machine.preset(
        "exit_when: [tests_pass]\ntest_command: sh test.sh\nroles: [{id: solo, runtime: claude, fallback: [codex]}]");
    model
        .reply(Map.of("api", "anthropic", "error", 429, "retryAfter", 1, "repeat", true))
        .runs("solo", "echo 42 > answer")
        .reports("solo", "{'status':'done'}")
        .start();

    JsonNode session = machine.rallish(squash("--json")).exits(0).json();

    assertThat(session.path("verified").asBoolean()).isTrue();
    String id = session.path("id").asText();
    assertThat(machine.log(id, "turn_aborted"))
        .extracting(line -> line.path("cause").asText())
        .containsExactly("rate_limited", "rate_limited");
    assertThat(machine.log(id, "fell_back"))
        .singleElement()
        .matches(line -> line.at("/to/runtime").asText().equals("codex"));
  }
}
