package dev.rallish.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.http.HttpRequest;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Board runs and sessions that the release left behind are shown as it did, and get finished. */
@Tag("all")
class GoldenJobsIT {
  @AutoClose private final Machine machine = new Machine();

  private GoldenState openBoard(String name, int exitCodeOfWait) {
    GoldenState state = GoldenState.unpack(machine, name);
    state.assertShownAsReleased(state.run("task wait").exits(exitCodeOfWait), "run");
    state.assertShownAsReleased(state.run("task list --all").exits(0), "tasks");
    state.assertShownAsReleased(state.run("session list").exits(0), "sessions");
    return state;
  }

  private static JsonNode finishSameRun(GoldenState state) {
    JsonNode before = state.expected("run");
    String merged = state.git("rev-parse rallish/integration");

    JsonNode run = state.run("task run --preset p --parallel 1").exits(0).json();

    assertThat(run.path("id")).isEqualTo(before.path("id"));
    assertThat(run.path("state").asText()).isEqualTo("completed");
    assertThat(run.at("/budget/max_tokens").asInt()).isEqualTo(9000);
    assertThat(run.path("sessions")).containsAll(before.path("sessions"));
    assertThat(run.path("done")).hasSameSizeAs(state.expected("tasks"));
    assertThat(state.git("merge-base rallish/integration " + merged)).isEqualTo(merged);
    assertThat(state.git("worktree list")).hasLineCount(1);
    return run;
  }

  @Test
  void aRunThatWasKilledInASessionContinuesWithItsEditsAndItsSpending() {
    GoldenState state = openBoard("run-killed", 3);

    JsonNode run = finishSameRun(state);

    assertThat(state.turns())
        .containsExactlyInAnyOrder(
            "second executor", "second reviewer", "third executor", "third reviewer");
    assertThat(run.path("sessions")).hasSize(3);
    assertThat(run.at("/usage/total_tokens").asInt())
        .as("two old turns, one that was cut off, and four new ones")
        .isEqualTo(700);
    assertThat(state.git("show rallish/integration:first.txt")).isEqualTo("begun\nfinished");
    assertThat(state.git("show rallish/integration:second.txt"))
        .isEqualTo("begun\nbegun\nfinished");
  }

  @Test
  void aRunThatWasKilledInAMergeMergesWithoutAnotherTurn() {
    GoldenState state = openBoard("run-killed-merging", 3);

    JsonNode run = finishSameRun(state);

    assertThat(state.turns()).isEmpty();
    assertThat(run.at("/usage/total_tokens").asInt()).isEqualTo(400);
    assertThat(state.git("ls-tree --name-only rallish/integration").lines())
        .containsExactly("answer", "first.txt", "second.txt", "test.sh");
  }

  @Test
  void aFinishedRunKeepsItsReadMarksAndTheNextRunBuildsOnIt() {
    GoldenState state = openBoard("run-finished", 0);
    state.assertShownAsReleased(state.run("task inbox --as joon").exits(0), "inbox");
    machine.rallish("task", "new", "--title", "make third.txt", "--repo", "my-project").exits(0);

    JsonNode run = state.run("task run --preset p").exits(0).json();

    assertThat(run.path("id")).isNotEqualTo(state.expected("run").path("id"));
    assertThat(run.path("turns").asInt()).isEqualTo(2);
    assertThat(state.git("ls-tree --name-only rallish/integration"))
        .contains("first.txt", "second.txt", "third.txt");
    assertThat(state.run("task wait").exits(0).json().path("id")).isEqualTo(run.path("id"));
  }

  @Test
  void aKilledSessionResumesInItsWorktreeAndItsTeamGetsItsDecision() {
    GoldenState state = GoldenState.unpack(machine, "worktree-session");
    state.assertShownAsReleased(state.run("session list").exits(0), "sessions");
    String id = state.expected("sessions").at("/0/id").asText();
    assertThat(machine.read("my-project/.squad/decisions.md")).contains("Files end in a line end");

    JsonNode session = state.run("session resume " + id).exits(0).json();

    assertThat(Machine.outcome(session)).isEqualTo("completed goals_met");
    assertThat(state.turns()).containsExactly("notes reviewer");
    assertThat(machine.read("my-project/.worktrees/" + id + "/notes.txt"))
        .isEqualTo("begun\nfinished\n");
    assertThat(machine.repo().resolve("notes.txt")).doesNotExist();
    assertThat(machine.log(id, "turn_started").getLast().toString()).contains("Keep lines short.");
    assertThat(machine.rallish("team", "context", "Sage", "--repo", "my-project").exits(0).out())
        .contains("Sage");
  }

  @Test
  void aBrowserStaysSignedIn() {
    GoldenState state = GoldenState.unpack(machine, "worktree-session");
    // A sign-in lasts 30 days, so the copy gets a later year.
    machine.write(
        "home/browsers.json", machine.read("home/browsers.json").replace("\"2027-", "\"2127-"));
    state.run("session list").exits(0);
    HttpRequest.Builder signOut =
        machine
            .request("/sign-out")
            .header(
                "Authorization", "Bearer " + state.expected("sign-in").path("credential").asText())
            .POST(HttpRequest.BodyPublishers.noBody());

    assertThat(machine.stream(signOut).statusCode()).isEqualTo(200);
    assertThat(machine.stream(signOut).statusCode()).isIn(401, 403);
  }
}
