package dev.rallish.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.rallish.platform.yaml.Yaml;
import dev.rallish.platform.yaml.YamlSection;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The skill, as an agent would follow it. */
class SkillIT {
  private static final Pattern SHELL_BLOCK = Pattern.compile("(?s)```sh\n(.*?)```");

  @AutoClose private final Machine machine = new Machine().withRallishOnPath();

  private String install() {
    machine.rallish("skill", "install", "--target", "./skills").exits(0);
    assertThat(machine.root.resolve("skills/rallish/SKILL.md"))
        .hasSameBinaryContentAs(Machine.CHECKOUT.resolve("skills/rallish/SKILL.md"));
    return machine.read("skills/rallish/SKILL.md");
  }

  @Test
  @Tag("all")
  void everyCommandLineInItWorks() {
    String skill = install();
    List<String> blocks =
        SHELL_BLOCK.matcher(skill).results().map(block -> block.group(1)).toList();
    assertThat(blocks).hasSizeGreaterThan(8);
    assertThat(SHELL_BLOCK.matcher(skill).replaceAll(""))
        .as("a command outside a block would go untried")
        .doesNotContain("`rallish ");
    machine.sh("skills/rallish/scripts/rallish session list");

    for (String block : blocks) {
      String first = block.contains(" take ") ? "returner" : "server";
      String id =
          Machine.json(
                  machine.post(
                      "/sessions",
                      "{'participants':['server','returner'],'first':'" + first + "'}"))
              .path("id")
              .asText();
      String task =
          block.contains(" task ")
              ? machine
                  .rallish("task", "new", "--title", "t", "--assignee", "NAME")
                  .exits(0)
                  .out()
                  .strip()
              : "";
      if (block.contains(" inbox ")) {
        machine.rallish("task", "comment", task, "news").exits(0);
      }
      Machine.Running command =
          machine.start(
              List.of(
                  "/bin/sh",
                  "-ec",
                  block.replace(" ID", " " + id).replace("ROLE", "server").replace("TASK", task)),
              "");
      if (block.contains("--wait")) {
        await()
            .atMost(Machine.TIMEOUT)
            .until(
                () ->
                    machine.post("/sessions/" + id + "/turn", "{'as':'returner'}").statusCode()
                        == 200);
      }
      assertThat(command.finish().exits(0).out()).as(block).isNotBlank();
    }
  }

  @Test
  void itsFrontMatterFollowsTheFormatAndHasEveryTrigger() {
    YamlSection front =
        Yaml.parse("SKILL.md", install().split("(?m)^---\n", 3)[1])
            .orElseThrow()
            .section(
                "A skill",
                List.of(
                    "name",
                    "description",
                    "license",
                    "compatibility",
                    "metadata",
                    "allowed-tools"));

    assertThat(front.require("name").text()).isEqualTo("rallish");
    assertThat(front.require("description").text())
        .hasSizeLessThan(1_024)
        .contains(
            "let's serve",
            "랠리보낼 준비해",
            "let's return",
            "랠리받을 준비해",
            "\"go\"",
            "시작",
            "is it my turn",
            "내 차례",
            "match over",
            "끝");
  }
}
