package dev.rallish.cli;

import static dev.rallish.cli.Machine.outcome;
import static dev.rallish.cli.Machine.squash;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The cost cap with the real CLIs, which report a cost late or not at all. */
@Tag("all")
class CostCapIT {
  @AutoClose private final Machine machine = new Machine().withRepo();
  private final MockModel model = new MockModel(machine);

  @Test
  void twoClaudesShareOneCap() {
    machine.preset("roles: [{id: a, runtime: claude}, {id: b, runtime: claude}]");
    model
        .reports("a", "{}")
        .reply(
            Map.of("when", "You are \"b\"", "text", "Costly.", "usage", Map.of("input", 100_000)));
    for (int call = 0; call < 12; call++) {
      model.reply(Map.of("shell", "true", "usage", Map.of("input", 10_000)));
    }
    model.start();

    JsonNode session = machine.rallish(squash("--max-cost-usd", "0.5", "--json")).exits(3).json();

    assertThat(outcome(session)).isEqualTo("exhausted cost_exhausted");
    assertThat(session.at("/usage/cost_usd").asDouble())
        .as("the cap, and one call of 4 cents")
        .isBetween(0.5, 0.545);
  }

  @Test
  void anUnpricedCodexIsAnnouncedAndNotResumedUntilItHasAPrice() {
    machine.preset("exit_when: [agent_done]\nroles: [{id: solo, runtime: codex, model: m}]");
    model.reports("solo", "{}").reports("solo", "{'status':'done'}").start();

    Machine.Result first = machine.rallish(squash("--max-cost-usd", "1", "--json")).exits(3);
    String id = first.json().path("id").asText();

    assertThat(first.err()).contains("codex:m reports no cost", "After you fix this");
    assertThat(machine.rallish("session", "resume", id).exits(3).err())
        .contains("config set prices.m ");
    assertThat(model.calls()).hasSize(1);
    machine.write("home/config.yaml", "prices: {m: {input: 1, output: 1}}");
    machine.rallish("session", "resume", id).exits(0);
  }
}
