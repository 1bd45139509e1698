package dev.rallish.cli;

import static dev.rallish.cli.Machine.outcome;
import static dev.rallish.cli.Machine.squash;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** One rallish as a seat of another. */
@Tag("all")
class A2aSeatIT {
  @AutoClose private final Machine machine = new Machine().withRepo();
  @AutoClose private final Machine remote = new Machine();
  private final A2aCaller peer = new A2aCaller(remote);

  @Test
  void aRemoteReviewerGetsTheDiffAndItsVerdictAndUsageCount() {
    peer.startWithAgent(
        "usage 1234; grep -qx +42 \"$prompt\" && report '{\"status\":\"done\",\"verdict\":\"approve\"}'",
        "");
    remote.write("home/config.yaml", "tcp_auth: token");
    machine.env.put("PEER_TOKEN", remote.read("home/token"));
    machine.preset(
        "exit_when: [tests_pass, reviewer_approved]\nroles: ["
            + machine.role("executor", "usage 1; echo 42 > answer")
            + ", {id: reviewer, runtime: a2a, url: '"
            + peer.url()
            + "', model: p, env: [PEER_TOKEN]}]");

    JsonNode session = machine.rallish(squash("--json")).exits(0).json();

    assertThat(session.path("turns").asInt()).isEqualTo(2);
    assertThat(session.at("/usage/total_tokens").asInt()).isEqualTo(1_235);
  }

  @Test
  void aCrashStartsNoSecondTaskAndAStopCancelsIt() {
    peer.startWithAgent("usage 77; echo $$ > $HOME/agent; sleep 600", "");
    machine.preset("roles: [{id: far, runtime: a2a, url: '" + peer.url() + "/a2a'}]");
    String id = machine.rallish(squash("--detach")).exits(0).out().strip();
    remote.awaitFile("user/agent");

    String shown = "home/sessions/" + id + "/turns/1.txt";
    machine.awaitFile(shown);

    machine.killDaemon();
    machine.rallish("session", "resume", id, "--detach").exits(0);
    await()
        .atMost(Machine.TIMEOUT)
        .until(() -> machine.read(shown).split("The peer.s task is", -1).length > 2);
    machine.rallish("session", "cancel", id).exits(0);

    await()
        .atMost(Machine.TIMEOUT)
        .until(
            () -> outcome(Machine.json(remote.get("/sessions")).get(0)),
            "canceled ended_by_user"::equals);
    assertThat(Machine.json(remote.get("/sessions")))
        .as("the turn after a crash is the same task")
        .hasSize(1);
  }

  @Test
  void theCommandsShowACardAndCarryAQuestionBack() {
    peer.startWithAgent(
        "if [ $RALLISH_TURN = 1 ]; then report '{\"status\":\"blocked\",\"summary\":\"Which?\"}'; else printf 'Red\\033[2J.\\n'; done_; fi",
        "");

    assertThat(machine.rallish("a2a", "card", peer.url()).exits(0).out())
        .contains("A2A 1.0 over JSON-RPC", "pair-review");
    String task =
        machine
            .rallish("a2a", "send", peer.url(), "Pick", "--json")
            .exits(3)
            .json()
            .path("id")
            .asText();
    assertThat(machine.rallish("a2a", "send", peer.url(), "--task", task, "red").exits(0).out())
        .isEqualTo("Red.\n");
    assertThat(machine.rallish("a2a", "send", peer.url(), "x", "--skill", "nope").exits(1).err())
        .contains("-32602", "there is no preset");
  }

  @Test
  void aRemoteRallishIsLimitedToTheRemainingBudget() {
    peer.startWithAgent("usage 600; sleep 600", "");
    machine.preset("roles: [{id: far, runtime: a2a, url: '" + peer.url() + "'}]");

    JsonNode session = machine.rallish(squash("--max-tokens", "500", "--json")).exits(3).json();

    assertThat(outcome(session) + " " + session.at("/usage/total_tokens"))
        .isEqualTo("exhausted tokens_exhausted 600");
  }
}
