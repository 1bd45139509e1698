package dev.rallish.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Jobs through the launcher and a real daemon, with the terminal or the daemon killed half way. */
class JobsIT {
  private static final String PLAN =
      "printf '```json\\n{\"title\":\"Search\",\"tasks\":[{\"title\":\"Index\"}]}\\n```\\n'";

  @AutoClose private final Machine machine = new Machine().withRepo();

  /** The preset's one agent waits for the file "go" before it does its work. */
  private void agent(String work) {
    String waiting =
        "echo $$ > '%1$s/working'; until [ -e '%1$s/go' ]; do sleep 0.05; done; "
            .formatted(machine.root);
    String script = waiting + "usage 100; " + work + "; report '{\"status\":\"done\"}'";
    machine.preset("exit_when: [agent_done]\nroles: [" + machine.role("solo", script) + "]");
  }

  /** Runs a command until its agent works, kills it, and returns the id of its job. */
  private String killedWhileItsAgentWorks(String... args) {
    Machine.Running command = machine.begin(args);
    machine.awaitFile("working");
    command.process().destroyForcibly().onExit().join();
    return machine.rallish("job", "list", "--json").exits(0).json().path(0).path("id").asText();
  }

  private JsonNode finish(String job, int code) {
    machine.write("go", "");
    return machine.rallish("job", "wait", job, "--json").exits(code).json();
  }

  private List<String> board(String repo) {
    return machine
        .rallish("task", "list", "--repo", repo, "--json")
        .exits(0)
        .json()
        .findValuesAsText("title");
  }

  @Test
  void aPlanSurvivesItsTerminalAndItsDaemon() {
    agent(PLAN);
    String job =
        killedWhileItsAgentWorks(
            "task", "plan", "Add search", "--preset", "p", "--repo", "my-project", "--yes");
    assertThat(machine.rallish("daemon", "stop", "--if-idle").exits(4).err())
        .contains("a plan for");

    machine.killDaemon();

    assertThat(machine.rallish("job", "show", job).exits(0).out())
        .contains("Its daemon died.", "rallish job resume " + job);
    machine.write("go", "");
    assertThat(machine.rallish("job", "resume", job, "--json").exits(0).json().path("sessions"))
        .hasSize(1);
    assertThat(board("my-project")).contains("Index");
    machine.rallish("job", "resume", job).exits(4);
    machine.rallish("job", "show", "../x").exits(2);
  }

  @Test
  @Tag("all")
  void aPlanThatNobodyAnswersWaitsWithTheCommandThatAddsIt() {
    agent(PLAN);

    JsonNode job =
        finish(
            killedWhileItsAgentWorks(
                "task", "plan", "Add search", "--preset", "p", "--repo", "my-project"),
            0);

    assertThat(board("my-project")).isEmpty();
    assertThat(job.path("hint").asText())
        .contains("task plan --from " + job.path("session").asText() + " --yes");
  }

  @Test
  @Tag("all")
  void ctrlCStopsAPlanAndItsAgent() {
    agent(PLAN);
    Machine.Running command =
        machine.startInterruptible(
            List.of(
                Machine.LAUNCHER.toString(),
                "task",
                "plan",
                "Add search",
                "--preset",
                "p",
                "--repo",
                "my-project"));
    String agent = machine.awaitFile("working");

    machine.sh("kill -INT " + command.process().pid());

    assertThat(command.finish().exits(130).err()).contains("rallish job resume");
    assertThat(Machine.alive(agent)).isFalse();
  }

  @Test
  @Tag("all")
  void aDaemonStopEndsAPlanWithTheCommandThatResumesIt() {
    agent(PLAN);
    Machine.Running command =
        machine.begin("task", "plan", "Add search", "--preset", "p", "--repo", "my-project");
    machine.awaitFile("working");

    machine.rallish("daemon", "stop").exits(0);

    assertThat(command.finish().exits(3).err())
        .contains("The daemon stopped.", "rallish job resume");
  }

  @Test
  @Tag("all")
  void aPitchSurvivesItsTerminal() {
    agent(
        "if grep -q 'The plants brie[f]' \"$prompt\"; then "
            + PLAN
            + "; else echo 'The plants brief'; fi");

    JsonNode job =
        finish(killedWhileItsAgentWorks("project", "pitch", "Track plants", "--preset", "p"), 0);

    assertThat(job.at("/result/brief").asText()).isEqualTo("The plants brief");
    assertThat(board(job.path("repo").asText())).contains("Index");
  }

  @Test
  @Tag("all")
  void anEvalSurvivesItsTerminal() {
    machine.rallish("team", "init", "--yes", "--repo", "my-project").exits(0);
    machine.write(
        "my-project/.squad/agents/backend/evals/easy.md", "Fix it.\n\n**Check:** `sh test.sh`\n");
    machine.rallish("trust", "--repo", "my-project", "--yes").exits(0);
    agent("echo 42 > answer");

    JsonNode job =
        finish(
            killedWhileItsAgentWorks(
                "team", "eval", "Backend", "--preset", "p", "--repo", "my-project"),
            0);

    assertThat(job.at("/result/evaluation/passed").asInt()).isEqualTo(1);
    assertThat(machine.sh("git -C my-project worktree list")).hasLineCount(1);
  }

  @Test
  @Tag("all")
  void aDetachedSquashHoldsItsCeremonies() {
    machine.rallish("team", "init", "--yes", "--repo", "my-project").exits(0);
    machine.write(
        "my-project/.squad/ceremonies.md",
        "## Design\n\n| Field | Value |\n|--|--|\n| Trigger | auto |\n| When | before |\n| Facilitator | lead |\n\nAgree on names.\n");
    agent("true");

    String id = machine.rallish(Machine.squash("--team", "--detach")).exits(0).out().strip();

    machine.awaitFile("working");
    assertThat(
            machine
                .rallish("session", "show", id, "--json")
                .exits(0)
                .json()
                .path("waiting_for")
                .asText())
        .isEqualTo("ceremony");
    machine.write("go", "");
    machine.rallish("session", "wait", id).exits(0);
    assertThat(
            machine.rallish("session", "list", "--json").exits(0).json().findValuesAsText("preset"))
        .containsExactly("p", "Design");
  }
}
