package dev.rallish.cli;

import static dev.rallish.cli.Machine.squash;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A role's permissions and tool rules, as each real CLI keeps them. */
@Tag("all")
class ToolPolicyIT {
  @AutoClose private final Machine machine = new Machine().withRepo();
  private final MockModel model = new MockModel(machine);

  private void solo(String runtime, String more) {
    machine.preset(
        "exit_when: [agent_done]\nroles: [{id: solo, runtime: " + runtime + ", " + more + "}]");
  }

  /**
   * With the CLI's own tool for it. A CLI that was told to go on after a denial hears no role's
   * name.
   */
  private void writes(String runtime, String name) {
    String file = machine.repo() + "/" + name;
    model.reply(
        switch (runtime) {
          case "claude" ->
              Map.of("tool", "Write", "args", Map.of("file_path", file, "content", "x"));
          case "gemini" ->
              Map.of("tool", "write_file", "args", Map.of("file_path", file, "content", "x"));

          case "opencode" ->
              Map.of("tool", "write", "args", Map.of("filePath", file, "content", "x"));
          default -> Map.of("tool", "create", "args", Map.of("path", file, "file_text", "x"));
        });
  }

  private void runs(String shell) {
    model.reply(Map.of("shell", shell));
  }

  private void isDone() {
    model.reply(Map.of("text", "```rallish\n{\"status\":\"done\"}\n```")).start();
  }

  private void awaitQuestion(String id, String about) {
    await()
        .atMost(Machine.TIMEOUT)
        .untilAsserted(
            () -> {
              JsonNode session = Machine.json(machine.get("/sessions/" + id));
              assertThat(session.path("waiting_for").asText())
                  .as(session.toString())
                  .isEqualTo("approval");
              assertThat(session.path("waiting_about").asText()).contains(about);
            });
  }

  @ParameterizedTest
  @ValueSource(strings = {"claude", "gemini", "opencode", "copilot"})
  void callsAreAllowedDeniedOrSentForApproval(String runtime) {
    solo(
        runtime,
        "permissions: read, tools: {allow: ['shell:touch'], deny: ['shell:touch forbidden'], require_approval: ['shell:mkdir', edit]}");
    runs("touch allowed");
    runs("touch forbidden");
    runs("cp answer unlisted");
    runs("mkdir approved");
    writes(runtime, "refused");
    writes(runtime, "written");
    isDone();

    String id = machine.rallish(squash("--detach", "--json")).exits(0).json().path("id").asText();
    awaitQuestion(id, "mkdir approved");
    assertThat(machine.repo().resolve("approved")).doesNotExist();
    assertThat(machine.rallish("session", "approve", id).exits(0).out())
        .contains("Approved", "mkdir approved");
    awaitQuestion(id, "refused");
    machine.rallish("session", "deny", id).exits(0);
    awaitQuestion(id, "written");
    assertThat(machine.post("/sessions/" + id + "/approve", "{}").statusCode())
        .as("over TCP")
        .isEqualTo(403);
    machine.rallish("session", "approve", id).exits(0);
    machine.rallish("session", "wait", id).exits(0);

    assertThat(machine.sh("ls my-project").lines())
        .containsExactly("allowed", "answer", "approved", "test.sh", "written");
    assertThat(machine.log(id, "tool_denied")).hasSize(3);
  }

  @Test
  void kimiKeepsShellRulesAndRefusesOnesForEdits() {
    runs("touch forbidden");
    runs("touch allowed");
    isDone();
    solo("kimi", "tools: {deny: [edit]}");
    assertThat(machine.rallish(squash()).exits(2).err()).contains("kimi cannot enforce");

    solo("kimi", "tools: {deny: ['shell:touch forbidden']}");
    machine.rallish(squash()).exits(0);
    assertThat(machine.sh("ls my-project").lines()).containsExactly("allowed", "answer", "test.sh");
  }

  @Test
  void noAnswerInTimeIsADenial() {
    machine.write("home/config.yaml", "waits: {approval_minutes: 0.01}");
    solo("claude", "tools: {require_approval: [shell]}");
    runs("touch unanswered");
    isDone();

    assertThat(machine.rallish(squash()).exits(0).err())
        .contains("Nobody answered in time", "session approve");
    assertThat(machine.repo().resolve("unanswered")).doesNotExist();
  }

  @Test
  void codexIsOfferedNoWebSearchWhereThatIsDeniedAndRefusesOtherRules() {
    isDone();
    solo("codex", "tools: {deny: ['shell:git push']}");
    assertThat(machine.rallish(squash()).exits(2).err())
        .contains("codex cannot enforce the tool policy of solo");

    solo("codex", "model: gpt-5.4, tools: {deny: [web]}");
    machine.rallish(squash()).exits(0);
    solo("codex", "model: gpt-5.4");
    machine.rallish(squash()).exits(1);

    assertThat(model.calls())
        .extracting(call -> call.at("/body/tools").toString().contains("\"web_search\""))
        .startsWith(false, true);
  }

  @Test
  void anUnenforceableRuleIsRefusedAndACallThatBreaksARuleEndsTheSession() {
    runs("touch slipped");
    isDone();
    solo("gemini", "tools: {deny: ['shell:cat .env']}");
    assertThat(machine.rallish(squash()).exits(2).err()).contains("gemini cannot enforce");

    solo("copilot", "tools: {deny: [shell]}, args: [--allow-all-tools]");
    assertThat(machine.rallish(squash()).exits(1).out())
        .contains("did not ask before", "touch slipped");
  }
}
