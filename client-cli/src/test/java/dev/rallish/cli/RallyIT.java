package dev.rallish.cli;

import static dev.rallish.cli.Machine.json;
import static dev.rallish.cli.Machine.outcome;
import static dev.rallish.cli.Machine.squash;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Live seats, through the rally commands. */
class RallyIT {
  @AutoClose private final Machine machine = new Machine().withRallishOnPath();
  private String id;

  private void rally(String participants) {
    id =
        machine
            .rallish("rally", "new", "--participants", participants, "--task", "warm-up")
            .exits(0)
            .out()
            .strip();
  }

  private Machine.Running begin(String command, String role, String... more) {
    return machine.begin(
        Stream.concat(
                Stream.of("rally", command, "--session-id", id, "--as", role), Arrays.stream(more))
            .toArray(String[]::new));
  }

  private void awaitListening(String roles) {
    await()
        .atMost(Machine.TIMEOUT)
        .ignoreExceptions()
        .until(
            () -> json(machine.get("/sessions/" + id)).path("listening").toString().equals(roles));
  }

  @Test
  void aBatonPassedBeforeAnybodyListensIsNotLost() {
    id =
        machine.sh(
            """
        SID=$(rallish rally new --participants server,returner --task "warm-up")
        printf '%s\\n' '--초안 "v1" $(date)' | rallish rally done --session-id $SID --as server --note - >&2
        printf %.4s $SID
        """);

    assertThat(begin("done", "server").finish().exits(4).err())
        .contains("returner holds the baton");
    assertThat(begin("join", "server", "--timeout", "0.2").finish().exits(4).err())
        .contains("returner holds the baton");
    JsonNode turn = begin("join", "returner").finish().exits(0).json();

    assertThat(turn.at("/previous/summary").asText()).isEqualTo("--초안 \"v1\" $(date)");
    assertThat(turn.path("remaining")).as("a rally has no budget").allMatch(JsonNode::isNull);
  }

  @Test
  void ofTwentyRacingCallsOneWins() {
    rally("a,b");

    List<Machine.Running> racers =
        IntStream.range(0, 20).mapToObj(i -> begin("done", "a", "--note", "n" + i)).toList();

    assertThat(racers.stream().map(racer -> racer.finish().code()))
        .containsOnly(0, 4)
        .containsOnlyOnce(0);
    assertThat(machine.log(id, "turn_finished")).hasSize(1);
  }

  @Test
  void aWaitOutlivesTheDaemonAndEndsWithTheRally() {
    rally("a,b");
    Machine.Running waiting = begin("done", "a", "--wait", "--json");
    awaitListening("[\"a\"]");

    machine.killDaemon();
    awaitListening("[\"a\"]");
    machine.rallish("daemon", "stop").exits(0);
    Machine.Running other = begin("done", "b", "--note", "back", "--wait");

    JsonNode both = waiting.finish().exits(0).json();
    assertThat(List.of(both.at("/previous/summary").asText(), both.path("holder").asText()))
        .containsExactly("back", "a");
    machine.rallish("rally", "end", "--session-id", id).exits(0);
    assertThat(outcome(other.finish().exits(3).json())).isEqualTo("completed ended_by_user");
  }

  @Test
  void statusSaysWhoListensAndAPersonCanTakeTheBaton() {
    rally("a,b,다");
    Machine.Running gone = begin("join", "b");
    Machine.Running third = begin("join", "다");
    awaitListening("[\"b\",\"다\"]");
    gone.process().destroyForcibly().onExit().join();

    assertThat(machine.rallish("rally", "status", "--session-id", id).exits(0).out())
        .contains("a has held the baton for", "a: holds the baton, b: not listening, 다: listening");
    machine
        .rallish("rally", "take", "--session-id", id, "--to", "다", "--note", "It hung.")
        .exits(0);

    assertThat(third.finish().exits(0).json().at("/remarks/0").asText()).endsWith("It hung.");
    assertThat(machine.post("/sessions/" + id + "/turn", "{'as':'a'}").statusCode()).isEqualTo(409);
    assertThat(machine.rallish("session", "log", id).out())
        .contains("the baton was taken from a, and 다 holds it");
  }

  @Test
  void anOpenStreamIsOfferedTheSameTurnAgainWhenTheBatonIsGivenBack() {
    rally("a,b");
    Iterator<String> turns =
        machine.stream(machine.request("/sessions/" + id + "/next?as=a"))
            .body()
            .filter(line -> line.startsWith("data:"))
            .iterator();
    assertThat(turns.next()).contains("\"turn\":1");

    machine.post("/sessions/" + id + "/take", "");
    machine.post("/sessions/" + id + "/take", "");

    assertThat(turns.next()).contains("\"turn\":1", "gave it to a");
  }

  @Test
  @Tag("all")
  void aPersonReviewsAHeadlessExecutor() {
    machine
        .withRepo()
        .preset(
            "exit_when: [tests_pass, reviewer_approved]\nroles: ["
                + machine.role(
                    "executor",
                    "echo $((39 + RALLISH_TURN)) > answer; report '{\"status\":\"done\"}'")
                + ", {id: reviewer, runtime: live}]");
    Machine.Running headless = machine.begin(squash("--json"));
    await()
        .atMost(Machine.TIMEOUT)
        .until(() -> Machine.read(headless.err()).contains("--as reviewer --verdict approve"));
    id = json(machine.get("/sessions")).at("/0/id").asText();

    assertThat(begin("join", "reviewer").finish().exits(0).json().path("test_failure").asText())
        .isEqualTo("expected 42, got 40");
    machine.rallish("session", "say", id, "Mind the README").exits(0);
    JsonNode again =
        begin(
                "done",
                "reviewer",
                "--verdict",
                "reject",
                "--note",
                "Make it 42, key sk-" + "a1".repeat(15),
                "--wait")
            .finish()
            .exits(0)
            .json();
    assertThat(again.path("may_approve").asBoolean()).isTrue();
    begin("done", "reviewer", "--verdict", "approve", "--wait").finish().exits(0);

    assertThat(headless.finish().exits(0).json().path("verified").asBoolean()).isTrue();
    assertThat(machine.read("prompt-executor-3"))
        .contains("Mind the README", "Make it 42, key [redacted]");
  }

  @Test
  void whatTheHolderEditedIsCheckpointedWhenTheRallyEnds() {
    id = machine.withRepo().sh("rallish rally new --repo my-project").strip();
    machine.write("my-project/unfinished", "work\n");

    assertThat(machine.rallish("rally", "end", "--session-id", id).exits(0).out())
        .contains("unfinished  +1");
  }
}
