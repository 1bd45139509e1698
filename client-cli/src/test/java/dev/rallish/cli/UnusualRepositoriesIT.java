package dev.rallish.cli;

import static dev.rallish.cli.Machine.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.contract.Json;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A session gives the same result in each, and leaves all of git's own state as it was. */
@Tag("all")
class UnusualRepositoriesIT {
  private static final Map<String, String> ODDITIES =
      Map.of(
          "no-commit", "rm -rf .git; git init -q",
          "detached", "git checkout -q --detach",
          "submodule",
              "git -c protocol.file.allow=always submodule -q add ../my-project lib; git $me commit -qm lib",
          "linked", "cd ..; mv linked main; git -C main worktree add -q ../linked",
          "rebase",
              "echo a > both; git add .; git $me commit -qm a; git checkout -qb side HEAD~; echo b > both; git add .; git $me commit -qm b; ! git $me rebase - >/dev/null 2>&1; test -d .git/rebase-merge",
          "gigabyte", "truncate -s 1G data.bin",
          "my 프로젝트", "echo x > '메모 1.txt'");

  private static final String STATE =
      "git status --porcelain --branch; git for-each-ref refs/heads refs/stash; d=$(git rev-parse --git-dir); cat $d/HEAD; git ls-files --stage; git config --list; ls $d/rebase-merge 2>&1 || :";

  @AutoClose private final Machine machine = new Machine().withRepo();

  /** The machine has no git identity, and here no UTF-8 locale either. */
  @Test
  void eachIsFixedCheckpointedAndRewound() {
    machine.env.put("LANG", "C");
    machine.env.put("GIT_OPTIONAL_LOCKS", "0");
    machine
        .withRallishOnPath()
        .preset(
            "exit_when: [tests_pass]\ntest_command: sh test.sh\nroles: ["
                + machine.role(
                    "solo", "echo 42 > answer; echo new > '새 파일'; report '{\"status\":\"done\"}'")
                + "]");

    ODDITIES.forEach(
        (name, oddity) -> {
          String enter = "cd '" + name + "'; ";
          script(
              "me='-c user.name=t -c user.email=t@localhost'; cp -r my-project '"
                  + name
                  + "'; "
                  + enter
                  + oddity);
          String before = script(enter + STATE);

          JsonNode session =
              Json.read(
                  script(enter + "rallish squash --preset p --task '고쳐 주세요' --json"),
                  JsonNode.class);
          String id = session.path("id").asText();
          assertThat(session.path("verified").asBoolean()).as(name).isTrue();
          assertThat(machine.read("prompt-solo-1")).contains("고쳐 주세요");
          assertThat(json(machine.get("/sessions/" + id + "/changes")).findValuesAsText("path"))
              .as(name)
              .containsExactly("answer", "새 파일");

          machine.rallish("session", "rewind", id, "--to", "0").exits(0);
          assertThat(script(enter + STATE)).as(name).isEqualTo(before);
          assertThat(script(enter + "cat answer")).isEqualTo("41\n");
        });
    assertThat(Integer.parseInt(machine.sh("du -sk gigabyte/.git | cut -f1").strip()))
        .isLessThan(1_000);
  }

  /** From a file, since this JVM's own locale may not carry Hangul to a command line. */
  private String script(String text) {
    return machine.sh("sh -e " + machine.write("step.sh", text));
  }
}
