package dev.rallish.cli;

import static dev.rallish.cli.Machine.squash;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("all")
class CheckpointsIT {
  private static final String GIT_STATE =
      "cd my-project; git rev-parse HEAD; git stash list; git branch; cksum .git/index .git/config";

  @AutoClose private final Machine machine = new Machine().withRepo();

  private String twoTurns(String... flags) {
    machine.preset(
        "budget: {max_turns: 2}\nexit_when: [turns_exhausted]\nroles: ["
            + machine.role(
                "solo",
                "echo turn $RALLISH_TURN >> story; report \"{\\\"scratch\\\":\\\"note $RALLISH_TURN\\\"}\"")
            + "]");
    return machine
        .rallish(
            squash(Stream.concat(Stream.of("--json"), Arrays.stream(flags)).toArray(String[]::new)))
        .exits(0)
        .json()
        .path("id")
        .asText();
  }

  @Test
  void aRewindRestoresATurnAndCanBeUndone() {
    machine.sh(
        "cd my-project; echo staged > answer; git add answer; echo mine > answer; echo A=1 > .env");
    String gitState = machine.sh(GIT_STATE);
    String id = twoTurns();

    assertThat(machine.rallish("session", "diff", id).exits(0).out())
        .contains("+turn 1\n+turn 2")
        .doesNotContain("mine");
    assertThat(machine.rallish("session", "diff", id, "--turn", "2").exits(0).out())
        .contains(" turn 1\n+turn 2");
    assertThat(machine.sh("git -C my-project show refs/rallish/" + id + "/1:story"))
        .isEqualTo("turn 1\n");

    machine.sh("cd my-project; echo later > by-hand; echo A=2 > .env");
    machine.rallish("session", "rewind", id, "--to", "1").exits(0);
    assertThat(machine.sh("cd my-project; ls; cat story answer .env"))
        .isEqualTo("answer\nstory\ntest.sh\nturn 1\nmine\nA=2\n");

    machine.rallish("session", "rewind", id, "--undo").exits(0);
    assertThat(machine.sh("cd my-project; cat story by-hand")).isEqualTo("turn 1\nturn 2\nlater\n");
    assertThat(machine.sh(GIT_STATE)).isEqualTo(gitState);
    assertThat(machine.rallish("session", "rewind", id, "--to", "7").exits(2).err())
        .contains("from 0 to 2");
  }

  @Test
  void aForkContinuesFromATurnInAWorktreeAndPruningLeavesItsFiles() {
    String id = twoTurns();

    JsonNode fork =
        machine
            .rallish(
                "session",
                "fork",
                id,
                "--from",
                "1",
                "--max-turns",
                "1",
                "--note",
                "another way",
                "--json")
            .exits(0)
            .json();

    Path story = Path.of(fork.path("folder").asText(), "story");
    assertThat(story).hasContent("turn 1\nturn 1");
    assertThat(machine.read("my-project/story")).isEqualTo("turn 1\nturn 2\n");
    assertThat(machine.read("prompt-solo-1"))
        .contains("note 1", "another way")
        .doesNotContain("note 2");

    assertThat(machine.rallish("session", "prune", "--yes", "--json").exits(0).json()).isEmpty();
    assertThat(
            machine
                .rallish("session", "prune", "--older-than-days", "0", "--yes", "--json")
                .exits(0)
                .json())
        .hasSize(2);
    assertThat(machine.sh("git -C my-project for-each-ref refs/rallish; ls home/sessions"))
        .isEmpty();
    assertThat(story).exists();
  }

  @Test
  void aSecondSessionInTheFolderIsRefusedAndAWorktreeIsNot() {
    machine.preset("roles: [" + machine.role("solo", "sleep 600") + "]");
    String first = machine.rallish(squash("--detach")).exits(0).out().strip();

    assertThat(machine.rallish(squash()).exits(4).err()).contains(first, "--worktree");
    assertThat(machine.rallish("session", "rewind", first, "--to", "0").exits(4).err())
        .contains("is running");

    String second = twoTurns("--worktree");
    assertThat(machine.read("my-project/.worktrees/" + second + "/story"))
        .isEqualTo("turn 1\nturn 2\n");
    assertThat(machine.sh("git -C my-project status --porcelain")).isEmpty();
  }

  @Test
  void filesThatTheTestsWriteAreNotAnAgentsWorkAndKeepTheApproval() {
    machine.preset(
        "exit_when: [tests_pass, reviewer_approved]\ntest_command: echo $$ > report.log; echo $$ > answer\nroles: ["
            + machine.role("executor", "seq 20000 > big; report '{\"status\":\"done\"}'")
            + ", "
            + machine.role(
                "reviewer",
                "grep -qx +20000 \"$(sed -n 's/.*before you judge: //p' \"$prompt\")\" && report '{\"verdict\":\"approve\"}'")
            + "]");

    JsonNode session = machine.rallish(squash("--json")).exits(0).json();

    assertThat(session.path("turns").asInt()).isEqualTo(2);
    assertThat(
            Machine.json(
                    machine.get("/sessions/" + session.path("id").asText() + "/changes?turn=1"))
                .findValuesAsText("path"))
        .containsExactly("big");
    assertThat(machine.get("/sessions/" + session.path("id").asText() + "/diff").body())
        .doesNotContain("report.log");
  }

  @Test
  void undoTakesBackOneRewindAfterAnother() {
    String id = twoTurns();
    machine.write("my-project/later", "mine\n");
    String rewind = "'" + Machine.LAUNCHER + "' session rewind " + id;

    machine.sh(rewind + " --to 1; " + rewind + " --to 0");
    assertThat(machine.rallish("session", "show", id).out()).contains("rewound to turn 0");
    machine.sh(rewind + " --undo; " + rewind + " --undo");

    assertThat(machine.sh("cd my-project; cat story later")).isEqualTo("turn 1\nturn 2\nmine\n");

    machine.sh(
        rewind
            + " --to 0; echo since > my-project/since; "
            + rewind
            + " --undo; "
            + rewind
            + " --undo");
    assertThat(machine.read("my-project/since")).isEqualTo("since\n");
  }

  @Test
  void aReviewerSeesARiggedSnapshotAndANewSecretButNotAPersonsEdits() {
    machine.preset(
        "exit_when: [tests_pass, reviewer_approved]\ntest_command: test -f golden || echo 42 > golden; cmp answer golden\nroles: ["
            + machine.role(
                "executor",
                "echo $RALLISH_TURN > answer; [ ! -f golden ] || { cp answer golden; echo x > api.key; }")
            + ", "
            + machine.role("reviewer", "report '{\"verdict\":\"approve\"}'")
            + "]");
    String id =
        machine.rallish(squash("--max-turns", "2", "--json")).exits(3).json().path("id").asText();
    machine.sh("cd my-project; echo mine > by-hand; echo '# mine' >> test.sh");

    String outcome = machine.rallish("session", "resume", id, "--max-turns", "4").exits(0).out();

    assertThat(machine.read("prompt-reviewer-4").split("## Your review", -1)[1])
        .contains("+++ b/golden", "- api.key")
        .doesNotContain("mine");
    assertThat(outcome)
        .contains("golden  +1", "api.key  not checkpointed")
        .doesNotContain("by-hand", "test.sh");
  }

  @Test
  void theTestCommandIsDetectedInTheWorktree() {
    machine.sh(
        "cd my-project; git rm -q --cached test.sh; git -c user.name=t -c user.email=t@localhost commit -qm untrack");
    machine.preset(
        "exit_when: [tests_pass]\nroles: ["
            + machine.role("solo", "report '{\"status\":\"done\"}'")
            + "]");

    assertThat(machine.rallish(squash("--worktree")).exits(0).err())
        .contains("No test command was found");
  }
}
