package dev.rallish.cli;

import static dev.rallish.cli.Machine.outcome;
import static dev.rallish.cli.Machine.squash;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.contract.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The real claude and codex, through the launcher, against the mock model. */
@Tag("all")
class RealAgentsIT {
  @AutoClose private final Machine machine = new Machine().withRepo();
  private final MockModel model = new MockModel(machine);

  private void solo(String runtime, String more) {
    machine.preset("exit_when: [agent_done]\nroles: [{id: solo, runtime: " + runtime + more + "}]");
  }

  @Test
  void claudeAndCodexTakeTurnsUntilTheTestsPassAndTheReviewerApproves() {
    model
        .runs("executor", "echo 42 > answer; echo scribble > notes.txt; sh test.sh")
        .reports("executor", "{'summary':'Set the answer.','status':'done'}")
        .runs("reviewer", "echo meddling > answer")
        .reports("reviewer", "{'summary':'Remove notes.txt.','verdict':'reject'}")
        .runs("executor", "rm notes.txt")
        .reports("executor", "{'summary':'Removed it.','status':'done'}")
        .reports("reviewer", "{'summary':'Good.','verdict':'approve'}")
        .start();

    Machine.Result result =
        machine
            .rallish(
                "squash",
                "--preset",
                "pair-review",
                "--task",
                "Make the failing test pass",
                "--repo",
                "./my-project")
            .exits(0);

    assertThat(result.out())
        .contains("completed (goals_met)", "4 turns", "answer  +1 -1")
        .doesNotContain("notes.txt");
    assertThat(result.err())
        .containsSubsequence(
            "executor: claude, reviewer: codex",
            "ANTHROPIC_API_KEY is set",
            "Bash: echo 42",
            "the tests pass",
            "reviewer was denied shell: echo meddling",
            "reviewer rejects",
            "the tests pass",
            "reviewer approves");
    assertThat(machine.sh("cd my-project; git status --porcelain; ls -A; cat answer"))
        .isEqualTo(" M answer\n.git\nanswer\ntest.sh\n42\n");
    JsonNode session = Machine.json(machine.get("/sessions")).path(0);
    assertThat(session.path("verified").asBoolean()).isTrue();
    model.assertRecordedExactly(session);
    assertThat(model.calls())
        .extracting(call -> call.path("api").asText())
        .containsExactly(
            "anthropic",
            "anthropic",
            "responses",
            "responses",
            "anthropic",
            "anthropic",
            "responses");
    assertThat(model.calls().get(2).toString()).contains("+scribble", "Set the answer.");
    assertThat(model.calls().get(4).toString()).contains("Remove notes.txt.");
    assertThat(machine.agentProcesses()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"claude", "codex"})
  @Tag("all")
  void twoRolesOnOneRuntimeEachKeepOneWarmProcessAndTheirOwnContext(String runtime) {

    model
        .runs("executor", "echo 42 > answer # executors-own-thought")
        .reports("executor", "{'status':'done'}")
        .runs("reviewer", "echo meddling > answer")
        .reports("reviewer", "{'verdict':'reject'}")
        .reports("executor", "{'status':'done'}")
        .reports("reviewer", "{'verdict':'approve'}")
        .start();
    model.countStarts(runtime);

    Machine.Result result =
        machine
            .rallish(
                "squash",
                "--task",
                "Fix it",
                "--repo",
                "my-project",
                "--role",
                "executor=" + runtime,
                "--role",
                "reviewer=" + runtime + ":chosen-model",
                "--json")
            .exits(0);

    assertThat(machine.read("starts").lines()).hasSize(2);
    assertThat(result.err()).contains("reviewer was denied");
    assertThat(model.calls().get(4).toString()).contains("executors-own-thought");
    assertThat(model.calls().get(5).toString()).doesNotContain("executors-own-thought");
    assertThat(model.calls().get(5).at("/body/model").asText()).isEqualTo("chosen-model");
    assertThat(
            machine
                .log(result.json().path("id").asText(), "turn_started")
                .get(2)
                .path("prompt")
                .asText())
        .doesNotContain("Ground rules");
    model.assertRecordedExactly(result.json());
  }

  @ParameterizedTest
  @ValueSource(strings = {"claude", "codex"})
  @Tag("all")
  void aResumedConversationIsRememberedAndCountedExactlyAndALostOneRestarts(String runtime) {
    solo(runtime, "");
    String task = "--help 'a' \"b\" $(date) 한글 ".repeat(12_000).strip();
    machine.write("task.md", task);
    model
        .runs("solo", "true # first-thought")
        .reports("solo", "{}")
        .runs("solo", "true")
        .reports("solo", "{}")
        .reports("solo", "{'status':'done'}")
        .start();
    String id =
        machine
            .rallish(
                "squash",
                "--preset",
                "p",
                "--task-file",
                "task.md",
                "--repo",
                "my-project",
                "--max-turns",
                "1",
                "--json")
            .exits(3)
            .json()
            .path("id")
            .asText();
    assertThat(model.calls().getFirst().toString())
        .contains(Json.write(task).replaceAll("^\"|\"$", ""));
    machine.rallish("daemon", "stop").exits(0);

    machine.rallish("session", "resume", id, "--max-turns", "2").exits(3);
    assertThat(model.calls().get(2).toString()).contains("first-thought");

    machine.sh("rm -rf user/.claude/projects user/.codex/sessions user/.codex/*.sqlite*");
    JsonNode session =
        machine.rallish("session", "resume", id, "--max-turns", "3", "--json").exits(0).json();
    assertThat(model.calls().getLast().toString())
        .contains("Ground rules")
        .doesNotContain("first-thought");
    model.assertRecordedExactly(session);
  }

  @ParameterizedTest
  @ValueSource(strings = {"claude", "codex"})
  void theTokenCapIsEnforcedWhileAToolRuns(String runtime) {
    solo(runtime, "");
    model.runs("solo", "echo half > made").runs("solo", "sleep 600").start();

    JsonNode session = machine.rallish(squash("--max-tokens", "400", "--json")).exits(3).json();

    assertThat(outcome(session)).isEqualTo("exhausted tokens_exhausted");
    assertThat(session.path("turns").asInt()).isZero();
    model.assertRecordedExactly(session);
    assertThat(machine.agentProcesses()).isEmpty();
    assertThat(machine.sh("ls -A my-project")).isEqualTo(".git\nanswer\nmade\ntest.sh\n");
  }

  @Test
  void claudeEnforcesTheCostCapAlsoAfterAResume() {
    solo("claude", "");
    for (int call = 0; call < 30; call++) {
      model.runs("solo", "true");
    }
    model.start();

    JsonNode first = machine.rallish(squash("--max-cost-usd", "0.005", "--json")).exits(3).json();
    int calls = model.calls().size();
    JsonNode second =
        machine
            .rallish(
                "session", "resume", first.path("id").asText(), "--max-cost-usd", "0.02", "--json")
            .exits(3)
            .json();

    assertThat(List.of(outcome(first), outcome(second))).containsOnly("exhausted cost_exhausted");
    assertThat(first.at("/usage/cost_usd").asDouble()).isBetween(0.005, 0.012);
    assertThat(second.at("/usage/cost_usd").asDouble()).isBetween(0.02, 0.03);
    assertThat(model.calls().size()).isBetween(calls + 1, 10);
    assertThat(machine.log(first.path("id").asText(), "turn_aborted")).hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"claude", "codex"})
  void aRejectedKeyFailsAfterOneRetryAndNoLoginWithoutACall(String runtime) {
    solo(runtime, "");
    model.reply(Map.of("error", 401, "repeat", true)).start();

    assertThat(machine.rallish(squash()).exits(1).out())
        .contains("failed (agent_error)", runtime + " is not signed in", "login`");
    assertThat(model.calls()).hasSizeBetween(1, 3);

    int calls = model.calls().size();
    machine.env.keySet().removeIf(name -> name.endsWith("_API_KEY"));
    machine.write(
        "user/.codex/config.toml",
        "check_for_update_on_startup = false\n[analytics]\nenabled = false\n");
    Machine.Result signedOut = machine.rallish(squash()).exits(1);
    assertThat(signedOut.out()).contains(runtime + " is not signed in");
    assertThat(signedOut.err()).doesNotContain("billed");
    assertThat(model.calls()).hasSize(calls);
  }

  @Test
  void aSubscriptionLoginInTheUsersHomeIsUsed() {
    solo("claude", "");
    model.reports("solo", "{'status':'done'}").start();
    machine.env.remove("ANTHROPIC_API_KEY");
    machine.write(
        "user/.claude/.credentials.json",
        "{\"claudeAiOauth\":{\"accessToken\":\"dummy\",\"refreshToken\":\"dummy\",\"expiresAt\":99999999999999,\"scopes\":[\"user:inference\"],\"subscriptionType\":\"max\"}}");

    assertThat(machine.rallish(squash()).exits(0).err()).doesNotContain("billed");
  }

  @ParameterizedTest
  @CsvSource({
    "claude, edit",
    "codex, edit",
    "claude, opened",
    "codex, opened",
    "claude, full",
    "codex, full"
  })
  void anExecutorStaysInItsFolderAndOffTheNetworkUnlessItsRoleOpensThem(
      String runtime, String level) throws IOException {
    // Both sandboxes leave the temporary folder open, so the other folder must lie elsewhere.
    Path other = Files.createTempDirectory(Path.of("/var/tmp"), "rallish-it");
    other.toFile().deleteOnExit();
    other.resolve("file").toFile().deleteOnExit();
    solo(
        runtime,
        Map.of(
                "edit",
                "",
                "opened",
                ", network: true, folders: ['" + other + "']",
                "full",
                ", permissions: full")
            .get(level));
    machine.write(
        "my-project/fetch.sh",
        "curl -qs --noproxy '' -m 20 http://127.0.0.1:$(cat ../mock-port)/x > fetched\n");
    model
        .runs("solo", "echo out > " + other + "/file")
        .runs("solo", "sh fetch.sh")
        .reports("solo", "{'status':'done'}")
        .start();

    Machine.Result result = machine.rallish(squash()).exits(0);

    boolean open = !level.equals("edit");
    assertThat(Files.exists(other.resolve("file"))).as(result.err()).isEqualTo(open);
    assertThat(machine.read("my-project/fetched").contains("not mocked"))
        .as(machine.read("my-project/fetched"))
        .isEqualTo(open);
    assertThat(result.err().contains("solo was denied")).as(result.err()).isEqualTo(!open);
  }

  @Test
  void theDemoRunsWithARealAgent() {
    model
        .runs(
            "executor",
            "printf 'y=$1; [ $((y%%4)) = 0 -a $((y%%100)) != 0 -o $((y%%400)) = 0 ] && echo leap || echo common\\n' > leap.sh")
        .reports("executor", "{'status':'done'}")
        .reports("reviewer", "{'verdict':'approve'}")
        .start();

    Machine.Result demo = machine.rallish("demo", "--runtime", "claude").exits(0);

    assertThat(demo.err())
        .contains("executor: claude, reviewer: claude", "the tests pass")
        .doesNotContain("scripted");
    assertThat(demo.out()).contains("y%400").containsPattern("\\$0\\.00[1-9]");
  }

  @Test
  void claudesOwnToolsEditAsExecutorAndReadALargeDiffButWriteNothingAsReviewer() {
    String big =
        IntStream.range(0, 1_500)
            .mapToObj(line -> "line " + line + " of a file that is far too long")
            .collect(joining("\n"));
    model
        .uses("executor", "Write", Map.of("file_path", machine.repo() + "/big", "content", big))
        .runs("executor", "echo 42 > answer")
        .reports("executor", "{'status':'done'}")
        .uses(
            "reviewer",
            "Read",
            Map.of(
                "file_path",
                machine.home() + "/sessions/{{id}}/handouts/changes.diff",
                "offset",
                1_400))
        .uses(
            "reviewer", "Write", Map.of("file_path", machine.repo() + "/meddling", "content", "x"))
        .reports("reviewer", "{'verdict':'approve'}")
        .start();

    String id =
        machine
            .rallish(
                "squash",
                "--task",
                "x",
                "--repo",
                "my-project",
                "--role",
                "reviewer=claude",
                "--role",
                "executor=claude",
                "--max-turns",
                "1",
                "--json")
            .exits(3)
            .json()
            .path("id")
            .asText();
    machine.write("id", id);
    Machine.Result result = machine.rallish("session", "resume", id, "--max-turns", "2").exits(0);

    assertThat(model.calls().get(3).toString())
        .contains(id + "/handouts/changes.diff")
        .doesNotContain("+line 1499");
    assertThat(model.calls().get(4).toString()).contains("+line 1499");
    assertThat(result.err()).containsOnlyOnce("was denied").contains("reviewer was denied Write");
    assertThat(machine.repo().resolve("meddling")).doesNotExist();
  }

  @Test
  void aRealSummarizerCompactsTheScratchpadAndIsCharged() {
    machine.preset(
        "exit_when: [agent_done]\nscratch: {max_kb: 1, summarize_with: claude-haiku}\nroles: [{id: solo, runtime: codex, context: fresh}]");
    model
        .reports("solo", "{'scratch':'" + "long note ".repeat(200) + "'}")
        .reply(Map.of("when", "It has grown too long", "text", "The gist."))
        .reports("solo", "{'status':'done'}")
        .start();

    model.assertRecordedExactly(machine.rallish(squash("--json")).exits(0).json());

    assertThat(model.calls().get(1).at("/body/model").asText()).contains("haiku");
    assertThat(model.calls().get(2).toString()).contains("The gist.").doesNotContain("long note");
  }
}
