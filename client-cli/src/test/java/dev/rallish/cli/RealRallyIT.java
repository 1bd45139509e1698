package dev.rallish.cli;

import static dev.rallish.cli.Machine.json;
import static dev.rallish.cli.Machine.outcome;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The real claude and codex as a user runs them, set up by bootstrap, against the mock model. */
@Tag("all")
class RealRallyIT {
  private static final String CODEX = "in the second terminal";

  /**
   * A person takes seconds to type. Unless a server is required, a script's prompt would beat it.
   */
  private static final String CODEX_EXEC =
      "codex exec -s read-only -c mcp_servers.rallish.required=true -";

  @AutoClose private final Machine machine = new Machine().withRepo().withRallishOnPath();
  private final MockModel model = new MockModel(machine);

  private void claudeRuns(String command) {
    model.reply(Map.of("tool", "Bash", "args", Map.of("command", command)));
  }

  private void claudeLoadsTheSkill() {
    model.reply(Map.of("tool", "Skill", "args", Map.of("skill", "rallish")));
  }

  private void codexCalls(String tool, Map<String, Object> more) {
    var args = new HashMap<String, Object>(Map.of("session_id", "{{id}}", "as", "returner"));
    args.putAll(more);
    model.reply(Map.of("when", CODEX, "tool", "mcp__rallish__" + tool, "args", args));
  }

  private Machine.Running type(String command, String prompt) {
    return machine.start(List.of("/bin/sh", "-c", "cd my-project; exec " + command), prompt);
  }

  private String lastCall(String api) {
    return model.calls().stream()
        .filter(call -> call.path("api").asText().equals(api))
        .toList()
        .getLast()
        .toString();
  }

  @Test
  void claudeThroughTheShellAndCodexThroughMcpPlaySixTurns() {
    codexCalls("rally_wait", Map.of());
    for (int turn = 2; turn <= 6; turn += 2) {
      codexCalls("rally_pass", Map.of("note", "return " + turn, "then_wait", true));
    }
    model.reply(Map.of("when", CODEX, "text", "The rally is over."));
    claudeLoadsTheSkill();
    claudeRuns(
        "rallish rally new --participants server,returner --task - <<'RALLISH'\nPattern: discuss\nRALLISH");
    model.reply(Map.of("text", "Ready."));
    claudeLoadsTheSkill();
    for (int turn = 1; turn <= 5; turn += 2) {
      claudeRuns(
          "rallish rally done --session-id {{id}} --as server --wait --timeout 60 --note - <<'RALLISH'\nserve "
              + turn
              + "\nRALLISH");
    }
    claudeRuns("rallish rally end --session-id {{id}}");
    model.reply(Map.of("text", "The rally is over.")).start();
    assertThat(machine.rallish("bootstrap", "--yes").exits(0).out())
        .contains("MCP: registered with claude, codex, gemini");

    // Only the skill itself is allowed. The commands in it must need no further permission.
    String claude = "claude -p --permission-mode dontAsk --allowedTools Skill";
    type(claude, "let's serve").finish().exits(0);
    String id = json(machine.get("/sessions")).at("/0/id").asText();
    machine.write("id", id);
    Machine.Running returner = type(CODEX_EXEC, "let's return " + id + ", " + CODEX);
    type(claude + " --continue", "go").finish().exits(0);
    returner.finish().exits(0);

    assertThat(machine.log(id, "turn_finished"))
        .extracting(turn -> turn.path("message").asText())
        .containsExactly("serve 1", "return 2", "serve 3", "return 4", "serve 5", "return 6");
    assertThat(outcome(json(machine.get("/sessions/" + id)))).isEqualTo("completed ended_by_user");
    assertThat(lastCall("anthropic"))
        .contains(
            "# Rally with another agent",
            "mcp__rallish__rally_wait",
            "\\\"summary\\\":\\\"return 6");
    // Codex shows its model no skill's description, so the triggers reach it by the server's first
    // line.
    assertThat(lastCall("responses"))
        .contains("rallish/SKILL.md", "랠리받을 준비해", "serve 5", "ended_by_user");
  }

  @Test
  @Tag("all")
  void doctorShowsEachClisVersionAndLogin() {
    model.start();
    machine.rallish("add", "mcp").exits(0);
    assertThat(machine.rallish("doctor").exits(0).out())
        .containsPattern("\\+ claude +\\d[\\d.]+, with an API key")
        .containsPattern("\\+ codex +\\d[\\d.]+, with an API key")
        .contains("+ mcp-claude", "+ mcp-codex");

    machine.env.keySet().removeAll(List.of("ANTHROPIC_API_KEY", "OPENAI_API_KEY"));

    assertThat(machine.rallish("doctor").exits(0).out())
        .contains("Sign in: claude auth login", "Sign in: codex login");
  }

  @ParameterizedTest
  @ValueSource(strings = {"read-only", "workspace-write"})
  @Tag("all")
  void aSandboxedCodexIsPointedToMcpAndCannotStartASquashUnasked(String sandbox) {
    model
        .reply(Map.of("shell", Machine.LAUNCHER + " rally status"))
        .reply(
            Map.of(
                "tool",
                "mcp__rallish__squash_start",
                "args",
                Map.of("task", "x", "preset", "fake-demo")))
        .reply(Map.of("text", "No luck."))
        .start();
    machine.rallish("bootstrap", "--yes").exits(0);

    type(CODEX_EXEC.replace("read-only", sandbox), "look").finish().exits(0);

    assertThat(lastCall("responses"))
        .contains("should use rallish's MCP tools", "approval")
        .doesNotContain("is not a function", "\\\\tat ");
    assertThat(json(machine.get("/sessions"))).isEmpty();
  }
}
