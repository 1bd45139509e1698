package dev.rallish.cli;

import static dev.rallish.cli.Machine.alive;
import static dev.rallish.cli.Machine.outcome;
import static dev.rallish.cli.Machine.squash;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Every way of stopping an agent that does not want to stop. */
class StoppingIT {
  @AutoClose private final Machine machine = new Machine().withRepo();

  /**
   * Turn 2 edits, starts an orphan that ignores TERM and HUP, runs {@code then}, and hangs. Tried
   * again, it is done.
   */
  private void stubbornAgent(String then) {
    machine.preset(
        "exit_when: [agent_done]\nroles: ["
            + machine.role(
                "solo",
                """
        usage 10
        if [ $RALLISH_TURN = 1 ]; then report '{"scratch":"worth keeping"}'; exit; fi
        if [ -f half-made ]; then report '{"status":"done"}'; exit; fi
        echo work > half-made
        trap '' TERM HUP
        ($(command -v setsid) sleep 600 & echo $! > ../orphan)
        echo $$ > ../agent
        %s
        sleep 600
        """
                    .formatted(then))
            + "]");
  }

  private String awaitHangingAgent() {
    machine.awaitFile("agent");
    String id = Machine.json(machine.get("/sessions")).path(0).path("id").asText();
    await().atMost(Machine.TIMEOUT).until(() -> machine.log(id, "usage_reported").size() == 2);
    return id;
  }

  private boolean anyLeft() {
    return alive(machine.awaitFile("agent")) || alive(machine.awaitFile("orphan"));
  }

  private void resumesWithItsEditsAndScratchpad(String id, int tokens, String... flags) {
    JsonNode session =
        machine
            .rallish(
                Stream.concat(Stream.of("session", "resume", id, "--json"), Arrays.stream(flags))
                    .toArray(String[]::new))
            .exits(0)
            .json();

    assertThat(session.path("turns").asInt()).isEqualTo(2);
    assertThat(session.at("/usage/total_tokens").asInt()).isEqualTo(tokens);
    assertThat(machine.read("prompt-solo-2")).contains("worth keeping", "cut short", "half-made");
  }

  @Test
  void theTokenCapEndsTheWholeTree() {
    stubbornAgent("usage 5000");

    JsonNode session = machine.rallish(squash("--max-tokens", "1000", "--json")).exits(3).json();

    assertThat(anyLeft()).isFalse();
    assertThat(outcome(session)).isEqualTo("exhausted tokens_exhausted");
    assertThat(session.path("turns").asInt()).isEqualTo(1);
    String id = session.path("id").asText();
    assertThat(machine.get("/sessions/" + id + "/next?as=solo").statusCode()).isEqualTo(410);
    assertThat(machine.rallish("session", "resume", id).exits(3).err()).contains("--max-tokens");
    resumesWithItsEditsAndScratchpad(id, 5_030, "--max-tokens", "10k");
  }

  @Test
  @Tag("all")
  void theDeadlineEndsTheWholeTree() {
    stubbornAgent("");

    Machine.Result result = machine.rallish(squash("--deadline-minutes", "0.1")).exits(3);

    assertThat(anyLeft()).isFalse();
    assertThat(result.out())
        .contains("exhausted (deadline_passed)", "half-made", "--deadline-minutes 1");
  }

  @Test
  void ctrlCStopsTheAgentsAndSaysHowToResume() {
    stubbornAgent("");
    var command = new ArrayList<>(List.of(Machine.LAUNCHER.toString()));
    command.addAll(List.of(squash()));
    Machine.Running running = machine.startInterruptible(command);
    String id = awaitHangingAgent();

    machine.sh("kill -INT " + running.process().pid());

    assertThat(running.finish().exits(130).out())
        .contains("interrupted (ended_by_user)", "rallish session resume " + id);
    assertThat(anyLeft()).isFalse();
    resumesWithItsEditsAndScratchpad(id, 30);
  }

  @Test
  void aClosedTerminalStopsNothingAndCancelStopsAll() {
    stubbornAgent("");
    Machine.Running running = machine.begin(squash());
    String id = awaitHangingAgent();
    running.process().destroy();
    running.finish();
    assertThat(anyLeft()).isTrue();

    assertThat(outcome(machine.rallish("session", "cancel", id, "--json").exits(0).json()))
        .isEqualTo("canceled ended_by_user");

    assertThat(anyLeft()).isFalse();
    machine.rallish("session", "wait", id).exits(3);
  }

  @Test
  void aKilledDaemonTakesItsAgentsWithItAndLosesNoTurn() {
    stubbornAgent("");
    Machine.Running running = machine.begin(squash("--json"));
    String id = awaitHangingAgent();

    machine.daemon().destroyForcibly();

    await().atMost(Machine.TIMEOUT).until(() -> !anyLeft());
    assertThat(outcome(running.finish().exits(3).json())).isEqualTo("interrupted daemon_stopped");
    resumesWithItsEditsAndScratchpad(id, 30);
  }

  @Test
  void stoppingTheDaemonInterruptsItsSessionsAndIsNotUndoneByTheirWatchers() {
    stubbornAgent("");
    Machine.Running running = machine.begin(squash("--json"));
    awaitHangingAgent();

    machine.rallish("daemon", "stop").exits(0);

    assertThat(anyLeft()).isFalse();
    assertThat(outcome(running.finish().exits(3).json())).isEqualTo("interrupted daemon_stopped");
    assertThat(machine.home().resolve("port")).doesNotExist();
  }

  @Test
  @Tag("all")
  void aTurnAndATestRunThatHangAreTimedOut() {
    machine.preset(
        "exit_when: [tests_pass]\nbudget: {max_turns: 1, turn_timeout_minutes: 0.05}\ntest_command: echo $$ > ../tests; sleep 600\ntest_timeout_minutes: 0.03\nroles: ["
            + machine.role(
                "solo",
                "[ -f tried ] || { touch tried; sleep 600; }; report '{\"status\":\"done\"}'")
            + "]");

    assertThat(machine.rallish(squash()).exits(3).err())
        .containsSubsequence(
            "turn_timeout_minutes", "reports done", "the tests fail", "test_timeout_minutes");
    assertThat(alive(machine.awaitFile("tests"))).isFalse();
  }
}
