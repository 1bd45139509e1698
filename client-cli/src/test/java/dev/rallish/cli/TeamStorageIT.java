package dev.rallish.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.contract.Json;
import dev.rallish.contract.Report;
import dev.rallish.platform.home.Home;
import dev.rallish.repo.team.files.Memo;
import dev.rallish.repo.team.storage.TeamPlace;
import dev.rallish.repo.team.storage.TeamPlaces;
import dev.rallish.repo.team.storage.TeamUser;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("all")
class TeamStorageIT {
  @AutoClose private final Machine machine = new Machine();

  @BeforeEach
  void cloneTwice() {
    machine.write("user/.gitconfig", "[user]\nname = t\nemail = t@localhost\n");
    machine.sh(
        """
        git init -q --bare -b main origin.git; git clone -q origin.git a; cd a
        git checkout -qB main; git commit -q --allow-empty -m start; git push -qu origin main
        git clone -q "file://$PWD/../origin.git" ../b
        """);
    machine.write(
        "a/.squad/team.md", "## Members\n\n| Name | Role |\n|---|---|\n| Mina | Lead |\n");
  }

  /** The words are parted at spaces. */
  private Machine.Result team(String clone, String words) {
    return machine.rallish(("team " + words + " --repo " + clone).split(" ", -1));
  }

  private TeamPlace place(String clone) {
    return new TeamPlaces(new TeamUser(new Home(machine.home()), machine.env))
        .require(machine.root.resolve(clone));
  }

  /** One memo of each kind of keeping, named after the branch, and then two commits. */
  private void workOn(String branch) throws IOException {
    machine.sh("git -C a checkout -qb " + branch + " main");
    place("a")
        .record(
            Stream.of(Report.Keep.values())
                .map(
                    keep ->
                        new Memo(
                            Memo.Kind.DECISION,
                            Instant.EPOCH,
                            "Mina",
                            branch + " " + Json.word(keep),
                            null,
                            null,
                            keep))
                .toList(),
            machine.root.resolve("a"));
    machine.sh(
        "cd a; for n in 1 2; do echo $n > %s$n; git add .; git commit -qm $n; done"
            .formatted(branch));
  }

  @Test
  void twoClonesShareATeamInTheHomeWhichAnExportCarriesElsewhere() {
    assertThat(team("a", "migrate --to shared").exits(0).out()).contains("now shared");
    JsonNode status = team("b", "shared status --json").exits(0).json();
    machine.write(status.path("folder").asText() + "/decisions/inbox/tabs.md", "### Use tabs\n");
    team("b", "merge").exits(0);

    team("a", "shared add-url git@example.invalid:mina/web.git").exits(0);
    assertThat(machine.rallish("team", "shared", "list").exits(0).out())
        .contains("example.invalid/mina/web");
    team("a", "shared doctor").exits(0);
    machine.write("team.json", team("a", "export -").exits(0).out());
    machine.write("c/.squad/team.md", "Another team\n");
    assertThat(team("c", "import team.json").exits(2).err()).contains("--yes");
    team("c", "import team.json --yes").exits(0);

    assertThat(machine.read("c/.squad/decisions.md")).contains("### Use tabs");
    assertThat(machine.sh("ls -A a; ls -A b")).isEqualTo(".git\n.git\n");
  }

  @Test
  void anotherCloneLearnsWhatOutlivedAMergedASquashedAndARejectedBranch() throws IOException {
    team("a", "migrate --to orphan").exits(0);
    for (String branch : List.of("merged", "squashed", "rejected", "open")) {
      workOn(branch);
    }
    machine.sh(
        """
        cd a; git push -q origin merged squashed; cd ../b; git fetch -q
        git merge -q --no-ff --no-edit origin/merged; git merge -q --squash origin/squashed; git commit -qm squash
        git push -q origin main :merged :squashed; git -C ../a fetch -q --prune
        """);

    assertThat(team("a", "promote --rejected rejected").exits(0).out())
        .contains(
            "squashed: it was merged", "dropped: rejected if_merged", "open: it is not merged yet");
    team("a", "push").exits(0);
    team("b", "fetch").exits(0);

    assertThat(
            machine
                .sh("git -C b show squad-state:decisions.md | sed -n 's/^..What:.. //p'")
                .lines())
        .containsExactlyInAnyOrder(
            "merged if_merged",
            "merged always",
            "merged research",
            "squashed if_merged",
            "squashed always",
            "squashed research",
            "rejected always",
            "rejected research");
    assertThat(team("b", "notes --json").exits(0).json().findValuesAsText("branch"))
        .containsExactly("open", "open", "open");
    assertThat(machine.sh("git -C origin.git ls-tree -r --name-only main").lines())
        .containsExactly("merged1", "merged2", "squashed1", "squashed2");
  }
}
