package dev.rallish.cli;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class MessyFilesIT {
  @AutoClose private final Machine machine = new Machine().withRepo();

  private void saveOnWindows(String path, Charset charset, String text) throws IOException {
    Files.writeString(machine.write(path, ""), "\uFEFF" + text.replace("\n", "\r\n"), charset);
  }

  @Test
  void filesAsPeopleSaveThemGiveTheValuesThatWereMeant() throws IOException {
    machine.env.put("LANG", "C");
    saveOnWindows(
        "home/config.yaml", UTF_8, "runtime: Claude\nbudget:\n  deadline_minutes: \"20\"\n");
    saveOnWindows(
        "home/presets/mine.yml",
        UTF_16LE,
        """
        roles:
          - id: no
            runtime: Fake
        budget: {max_turns: "1", max_tokens: 300k, max_cost_usd: 1_000}
        exit_when: turns_exhausted
        """);
    saveOnWindows("task.txt", UTF_16BE, "Fix the café\nand its menu");

    String id =
        machine
            .rallish(
                "squash",
                "--preset",
                "mine",
                "--task-file",
                "task.txt",
                "--repo",
                "my-project",
                "--json")
            .exits(0)
            .json()
            .path("id")
            .asText();

    JsonNode created = machine.log(id, "created").getFirst();
    assertThat(created.at("/plan/task").asText()).isEqualTo("Fix the café\nand its menu");
    assertThat(created.at("/plan/roles/0/id").asText()).isEqualTo("no");
    assertThat(created.at("/plan/roles/0/engine/runtime").asText()).isEqualTo("fake");
    assertThat(created.path("budget"))
        .hasToString(
            "{\"max_turns\":1,\"max_tokens\":300000,\"max_cost_usd\":1000,\"deadline_minutes\":20}");
  }
}
