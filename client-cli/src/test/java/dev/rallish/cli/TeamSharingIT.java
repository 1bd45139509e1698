package dev.rallish.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("all")
class TeamSharingIT {
  private static Machine.Result team(Machine machine, String line) {
    return machine.rallish(("team " + line).split(" "));
  }

  @Test
  void aRepositoryInheritsFromItsTeamAndItsOrganisation() throws IOException {
    try (var machine = new Machine().withRepo()) {
      machine.write("org/.squad/skills/review/SKILL.md", "Read the tests first.\n");
      machine.write("team/.squad/team.md", "# Team\n");
      machine.write("team/.squad/decisions.md", "### Use UTC\n");
      machine.write("my-project/.squad/team.md", "# Team\n");
      machine.sh(
          "cd org; git init -q; git add .; git -c user.name=t -c user.email=t@localhost commit -qm start; git clone -q --bare . ../org.git");

      team(machine, "upstream add org.git --repo team").exits(0);
      team(machine, "upstream add team --repo my-project").exits(0);
      machine.sh("rm -rf org.git");
      Machine.Result synced = team(machine, "upstream sync --repo my-project").exits(0);

      assertThat(synced.out())
          .containsSubsequence("team/org", "stale", "1 skill", "team", "ok", "decisions");
      assertThat(synced.err()).contains("org.git does not exist", "last good copy");
      team(machine, "upstream remove team --repo my-project").exits(0);
      assertThat(team(machine, "upstream list --json --repo my-project").exits(0).json()).isEmpty();
    }
  }

  @Test
  void threeSquadsPublishAtOnce() throws IOException {
    try (var machine = new Machine()) {
      List<String> squads = List.of("web", "api", "ops");
      String mesh =
          squads.stream()
              .map(
                  name ->
                      "\"" + name + "\":{\"zone\":\"remote-trusted\",\"source\":\"../mesh.git\"}")
              .collect(joining(",", "{\"squads\":{", "}}"));
      machine.sh("git init -q --bare mesh.git");
      for (String name : squads) {
        machine.write(name + "/.squad/team.md", "# Team\n");
        machine.write(name + "/.squad/mesh.json", mesh);
        machine.write(name + "/.mesh/SUMMARY.md", "\u001b[2JNews of " + name + "\n");
      }

      squads.stream()
          .map(name -> machine.begin("team", "mesh", "publish", "--repo", name))
          .toList()
          .forEach(running -> running.finish().exits(0));

      assertThat(team(machine, "mesh sync --repo web").exits(0).out())
          .containsSubsequence("News of api", "News of ops")
          .doesNotContain("\u001b");
      assertThat(
              team(machine, "mesh list --json --repo web")
                  .exits(0)
                  .json()
                  .findValuesAsText("state"))
          .containsExactly("ok", "ok");
    }
  }
}
