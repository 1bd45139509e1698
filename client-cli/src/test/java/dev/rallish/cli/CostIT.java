package dev.rallish.cli;

import static dev.rallish.cli.Machine.squash;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The ledger and the caps that all sessions share, with scripted agents. */
@Tag("all")
class CostIT {
  private static final String CALL =
      "echo '{\"rallish\":\"usage\",\"input_tokens\":1000,\"output_tokens\":0,\"cost_usd\":0.25}'";

  @AutoClose private final Machine machine = new Machine().withRepo();

  private void solo(String script) {
    machine.preset(
        "exit_when: [turns_exhausted]\nbudget: {max_turns: 2}\nroles: ["
            + machine.role("solo", script)
            + "]");
  }

  private JsonNode cost(String query) {
    return Machine.json(machine.get("/cost?" + query));
  }

  @Test
  void itReportsEachTurnInEveryFormatAndKeepsTheTotalsOfPrunedSessions() {
    solo(CALL);
    machine.sh("mv my-project '=1+1,x'");
    machine
        .rallish("squash", "--preset", "p", "--task", "Twelve bytes", "--repo", "=1+1,x")
        .exits(0);
    machine.rallish("squash", "--preset", "fake-demo", "--task", "x").exits(0);

    assertThat(
            machine
                .rallish("cost", "--today", "--by", "role", "--project", "=1+1,x")
                .exits(0)
                .out())
        .containsPattern("solo +2 +2\\S* +\\$0.50 +[#█]{20}\n")
        .contains("2,000 tokens");
    assertThat(machine.rallish("cost", "--by", "project", "--csv").exits(0).out())
        .startsWith("project,turns,")
        .contains("/=1+1,x\",2,2000,0,0,0,2000,0.5,false");
    JsonNode entry = cost("entries=true").at("/entries/0");
    assertThat(entry.path("layers").fieldNames())
        .toIterable()
        .contains("persona", "brief", "decisions", "task", "dependencies", "messages", "scratch");
    assertThat(entry.at("/layers/task").asInt()).isBetween(12, 60);

    JsonNode before = machine.rallish("cost", "--by", "model", "--json").exits(0).json();
    machine.rallish("session", "prune", "--older-than-days", "0", "--yes").exits(0);
    machine.rallish("daemon", "stop").exits(0);

    assertThat(machine.home().resolve("sessions")).isEmptyDirectory();
    assertThat(machine.rallish("cost", "--by", "model", "--json").exits(0).json())
        .isEqualTo(before);
    assertThat(before.path("total_tokens").asInt()).isEqualTo(2_360);
  }

  @Test
  void aCellThatStartsLikeAFormulaStaysText() {
    machine.preset("budget: {max_turns: 1}\nroles: [{id: a, runtime: fake, model: '=cmd()'}]");
    machine.rallish(squash()).exits(3);

    assertThat(machine.rallish("cost", "--by", "model", "--csv").exits(0).out())
        .contains("\n'=cmd(),1,");
  }

  @ParameterizedTest
  @ValueSource(strings = {"daily_usd", "task_usd", "project_monthly_usd"})
  void aCapAppliesAcrossSessionsAndSaysHowToResume(String cap) {
    machine.write("home/config.yaml", "caps: {" + cap + ": 0.7}");
    solo(CALL);
    machine.rallish(squash()).exits(0);

    Machine.Result blocked = machine.rallish(squash("--json")).exits(3);
    String id = blocked.json().path("id").asText();

    assertThat(Machine.outcome(blocked.json())).isEqualTo("exhausted cost_exhausted");
    assertThat(blocked.err())
        .contains("$0.75 has been spent", "config set caps." + cap, "session resume " + id)
        .doesNotContain("--max-cost-usd");
    assertThat(machine.rallish("session", "resume", id).exits(3).err()).contains("caps." + cap);
    machine.write("home/config.yaml", "caps: {" + cap + ": 5}");
    machine.rallish("session", "resume", id).exits(0);
  }

  @Test
  void sessionsThatRunAtOncePassACapByOneCallEachAtMost() {
    machine.write("home/config.yaml", "caps: {daily_usd: 5}");
    // The pause is the model call's own time.
    solo(
        "touch ../up-$RALLISH_SESSION; until [ $(ls .. | grep -c ^up-) = 3 ]; do sleep 0.1; done; while :; do sleep 0.6; "
            + CALL
            + "; done");
    machine.sh("cp -r my-project b; cp -r my-project c");

    List<Machine.Running> runs =
        Stream.of("my-project", "b", "c")
            .map(
                repo ->
                    machine.begin(
                        "squash", "--preset", "p", "--task", "x", "--repo", repo, "--json"))
            .toList();

    assertThat(runs)
        .extracting(run -> Machine.outcome(run.finish().exits(3).json()))
        .containsOnly("exhausted cost_exhausted");
    assertThat(cost("today=true").path("cost_usd").asDouble()).isBetween(5.0, 5.75);
  }

  @Test
  void underACapATurnOfUnknownCostIsNotFree() {
    machine.write("home/config.yaml", "caps: {daily_usd: 5}");
    solo("usage 100000");

    Machine.Result stopped =
        machine.rallish(squash("--role", "solo=command:odd-model", "--json")).exits(3);
    assertThat(stopped.err()).contains("config set prices.odd-model");
    assertThat(cost("by=model").path("cost_usd").isNull()).isTrue();

    assertThat(
            machine.rallish("squash", "--preset", "fake-demo", "--task", "another").exits(3).out())
        .contains("config set prices.odd-model");

    machine.rallish("config", "set", "prices.odd-model", "{input: 20, output: 20}").exits(0);
    assertThat(cost("by=model").path("cost_usd").asDouble()).isEqualTo(2);
  }

  @Test
  void aTurnThatGetsItsPriceLaterCountsAgainstTheSessionsCap() {
    solo("usage 100000");
    String id =
        machine
            .rallish(squash("--role", "solo=command:m", "--max-cost-usd", "1.5", "--json"))
            .exits(3)
            .json()
            .path("id")
            .asText();
    machine.write("home/config.yaml", "prices: {m: {input: 20, output: 20}}");

    assertThat(machine.post("/sessions/" + id + "/resume", "").body())
        .contains("\"status\":410", "Spent $2");
    assertThat(
            machine
                .rallish("session", "resume", id, "--max-cost-usd", "5", "--json")
                .exits(0)
                .json()
                .path("known_cost_usd")
                .asDouble())
        .isEqualTo(4);
  }
}
