package dev.rallish.daemon.setup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.daemon.SharedComponents;
import dev.rallish.daemon.setup.Addon.InstallState;
import dev.rallish.platform.home.Home;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SetupTest {
  @TempDir Path home;
  @AutoClose private Setup setup;
  private Path skill;

  @BeforeEach
  void open() throws IOException {
    Path launcher = Files.createFile(home.resolve("my rallish"));
    assertThat(launcher.toFile().setExecutable(true)).isTrue();
    setup =
        SharedComponents.setup(
            new SetupUser(
                Map.of("HOME", home.toString(), "PATH", ""),
                new Home(home.resolve("state")),
                launcher));
    skill = home.resolve(".claude/skills/rallish/SKILL.md");
  }

  private InstallState add(String name, boolean force) throws IOException {
    return setup.add(setup.named(name).getFirst(), force).state();
  }

  private DoctorFinding finding(String name) {
    return setup.doctorChecks().addons(setup.addons()).stream()
        .filter(each -> each.name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  private Path write(String path, String text) throws IOException {
    Files.createDirectories(home.resolve(path).getParent());
    return Files.writeString(home.resolve(path), text);
  }

  @Test
  void anEditedSkillIsReplacedOnlyByForceAndThenBackedUp() throws IOException {
    assertThat(List.of(add("skill-claude", false), add("skill-claude", false)))
        .containsExactly(InstallState.ADDED, InstallState.PRESENT);

    for (String edit : List.of("mine", "mine again")) {
      Files.writeString(skill, edit);
      assertThat(add("skill-claude", false)).isEqualTo(InstallState.EDITED);
      assertThat(skill).hasContent(edit);
      assertThat(add("skill-claude", true)).isEqualTo(InstallState.UPDATED);
    }

    assertThat(skill.resolveSibling("SKILL.md.bak")).hasContent("mine");
    assertThat(skill.resolveSibling("SKILL.md.bak2")).hasContent("mine again");
  }

  @Test
  void aSkillFromAnEarlierVersionIsOutdatedAndUpdatedWithoutForce() throws IOException {
    new InstalledFile(skill, "an earlier version").install(false);

    assertThat(finding("skill-claude").detail()).endsWith("is outdated");
    assertThat(add("skill-claude", false)).isEqualTo(InstallState.UPDATED);
    assertThat(finding("skill-claude").status()).isEqualTo(DoctorFinding.Level.OK);
  }

  @Test
  void theSkillIncludesTheInstallerAndIsOutdatedWithoutIt() throws IOException {
    Path installer = skill.resolveSibling("scripts/install.sh");
    add("skill-claude", false);
    Files.delete(installer);

    assertThat(finding("skill-claude").detail()).endsWith("is outdated");
    assertThat(add("skill-claude", false)).isEqualTo(InstallState.UPDATED);
    assertThat(installer).isExecutable().hasSameBinaryContentAs(Path.of("../scripts/install.sh"));
  }

  @Test
  void aRegistrationKeepsTheOtherServersAndNamesTheHome() throws IOException {
    Path file =
        write(
            ".cursor/mcp.json",
            "\uFEFF{\"mcpServers\": {\"other\": {\"command\": \"x\"}}, \"rate\": 0.25}");

    assertThat(List.of(add("mcp", false), add("mcp", false)))
        .containsExactly(InstallState.ADDED, InstallState.PRESENT);

    JsonNode settings = Json.read(Files.readString(file), JsonNode.class);
    assertThat(settings.at("/mcpServers/other/command").asText() + settings.get("rate"))
        .isEqualTo("x0.25");
    assertThat(settings.at("/mcpServers/rallish/env/RALLISH_HOME").asText())
        .isEqualTo(home + "/state");
  }

  @Test
  void aUsersOwnRegistrationIsKeptAndARegistrationOfAMissingProgramIsFixed() throws IOException {
    write(".cursor/mcp.json", "{\"mcpServers\": {\"rallish\": {\"command\": \"/bin/sh\"}}}");
    assertThat(add("mcp-cursor", false)).isEqualTo(InstallState.EDITED);

    write(
        ".cursor/mcp.json",
        "{\"mcpServers\": {\"rallish\": {\"command\": \"" + home + "/my rallish\"}}}");
    assertThat(add("mcp-cursor", false))
        .as("it is for the default home")
        .isEqualTo(InstallState.EDITED);

    write(
        ".cursor/mcp.json",
        "{\"mcpServers\": {\"rallish\": {\"command\": \"" + home + "/moved\"}}}");
    assertThat(finding("mcp-cursor").status()).isEqualTo(DoctorFinding.Level.PROBLEM);
    assertThat(add("mcp-cursor", false)).isEqualTo(InstallState.UPDATED);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"// mine\n{}", "[]", "{\"mcpServers\": []}", "{\"a\": ", "{\"a\": 1e99999999999}"})
  void aFileThatCannotBeRewrittenWithoutLossIsNotChanged(String text) throws IOException {
    Path file = write(".gemini/settings.json", text);

    assertThatThrownBy(() -> add("mcp-gemini", true))
        .isInstanceOfSatisfying(
            Refusal.class, e -> assertThat(e.hint()).contains("\"args\":[\"mcp\"]"));
    assertThat(file).hasContent(text);
  }

  @Test
  void aMistypedNameOrTargetGetsASuggestion() {
    assertThatThrownBy(() -> setup.named("mcp-codx"))
        .isInstanceOfSatisfying(Refusal.class, e -> assertThat(e.hint()).contains("\"mcp-codex\""));
    assertThatThrownBy(() -> setup.skills().folderOf("claud", home))
        .isInstanceOfSatisfying(Refusal.class, e -> assertThat(e.hint()).contains("\"claude\""));
  }

  @Test
  void theUsersOwnValuesAreWrittenBackUnchanged() throws IOException {
    Path file = write(".gemini/settings.json", "{\"timeout\": 30.0, \"cut\": \"😀\\ud83d\"}");

    add("mcp-gemini", false);

    assertThat(Files.readString(file)).contains("30.0", "\"😀\\ud83d\"");
  }
}
