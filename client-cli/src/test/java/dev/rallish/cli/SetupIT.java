package dev.rallish.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The set-up commands, with no terminal. */
@Tag("all")
class SetupIT {
  @AutoClose private final Machine machine = new Machine().withRallishOnPath();

  @Test
  void bootstrapTakesTheDefaultsAndASecondRunChangesNothing() {
    machine.write("user/.cursor/rules", "");
    String files = "find user home/config.yaml ! -type d -exec ls -li {} + | sort";

    Machine.Result first = machine.rallish("bootstrap").exits(0);
    String before = machine.sh(files);
    Machine.Result second = machine.rallish("bootstrap", "--yes", "--json").exits(0);

    assertThat((first.out() + first.err()).lines())
        .hasSizeLessThanOrEqualTo(12)
        .allMatch(line -> line.matches("[ -~]+"));
    assertThat(before)
        .contains(
            ".claude/skills/rallish/SKILL.md",
            ".agents/skills/rallish/SKILL.md",
            ".cursor/mcp.json");
    assertThat(machine.sh(files)).isEqualTo(before);
    assertThat(second.json().findValuesAsText("state")).containsOnly("present");
  }

  @Test
  void doctorGivesEachProblemItsFix() {
    assertThat(machine.rallish("doctor").exits(0).out())
        .contains("+ git", "mode 0600", " answers", "npm install -g @openai/codex");
    machine.write("home/presets/broken.yaml", "roles:\n  - {id: a, runtime: claud}");
    machine.write("home/config.yaml", "wait_mod: block");
    machine.write("bin/codex", "#!/bin/sh\necho cannot find node >&2; exit 127");
    machine.sh("chmod 666 home/rallish.sock; chmod +x bin/codex");

    JsonNode findings = machine.rallish("doctor", "--json").exits(1).json();

    List<JsonNode> problems =
        findings
            .valueStream()
            .filter(each -> each.path("status").asText().equals("problem"))
            .toList();
    assertThat(problems)
        .extracting(each -> each.path("name").asText())
        .containsExactly("codex", "socket", "config", "presets");
    assertThat(problems.toString())
        .contains(
            "cannot find node", "chmod 600", "config.yaml:1", "broken.yaml:2", "Did you mean");
  }

  @Test
  void configIsSetReadAndEditedWithoutADaemon() {
    assertThat(machine.sh("rallish config set wait_mode yield >&2; rallish config get wait_mode"))
        .isEqualTo("yield\n");
    String before = machine.read("home/config.yaml");

    machine.env.put("EDITOR", "echo 'port: soon' >>");
    String refused = machine.rallish("config", "edit").exits(2).err();
    assertThat(machine.read("home/config.yaml")).isEqualTo(before);
    assertThat(machine.read(refused.replaceFirst("(?s).*Your draft is ", "").strip()))
        .endsWith("port: soon\n");
    machine.env.put("EDITOR", "echo 'port: 4242' >>");
    machine.rallish("config", "edit").exits(0);

    assertThat(machine.rallish("config", "list").exits(0).out()).containsPattern("port +4242");
    assertThat(machine.home().resolve("daemon.lock")).doesNotExist();
  }

  @Test
  void anAddedPresetIsTheUsersToEdit() {
    machine.rallish("add", "fake-demo").exits(0);
    machine.sh("sed -i.old 's/max_turns: 3/max_turns: 1/' home/presets/fake-demo.yaml");

    assertThat(machine.rallish("add", "fake-demo").exits(3).out()).contains("your edits");
    assertThat(machine.rallish("add").exits(0).out()).containsPattern("fake-demo +preset +edited");
    assertThat(
            machine
                .rallish("squash", "--preset", "fake-demo", "--task", "x", "--json")
                .exits(0)
                .json()
                .path("turns")
                .asInt())
        .isEqualTo(1);
  }

  @Test
  void bashCompletesCommandsAndKeys() {
    machine.write(
        "complete.sh",
        """
        source <(rallish completion bash)
        try() { COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); COMP_LINE="$*"; _complete_rallish 2>/dev/null; echo "${COMPREPLY[*]}"; }
        try rallish rally jo; try rallish config get wait_
        """);

    assertThat(machine.sh("bash complete.sh").split("\\s+")).containsExactly("join", "wait_mode");
  }
}
