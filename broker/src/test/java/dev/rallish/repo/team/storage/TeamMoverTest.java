package dev.rallish.repo.team.storage;

import static dev.rallish.repo.team.storage.TeamPlace.Kind.LOCAL;
import static dev.rallish.repo.team.storage.TeamPlace.Kind.ORPHAN;
import static dev.rallish.repo.team.storage.TeamPlace.Kind.SHARED;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.repo.team.storage.branch.NotePromoter;
import dev.rallish.repo.team.storage.branch.TeamFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("all")
class TeamMoverTest {
  private static final Map<String, byte[]> ODD_FILES =
      Map.of(
          "routing.md", "\uFEFF## Rules\r\nNo last line end".getBytes(UTF_8),
          "agents/mina/SOUL.md", "# Mina\n".getBytes(UTF_8),
          "agents/_alumni/jo/history.md", "Left.\n".getBytes(UTF_8),
          "skills/deploy/SKILL.md", "---\nname: Another name\n---\n".getBytes(UTF_8),
          "casting/policy.json", "{ \"a\":1.50 }".getBytes(UTF_8),
          "logo \"1\".png", new byte[] {-119, 0, 13, 10, -1});

  @TempDir Path root;
  private TeamClone web;
  private TeamMover mover;

  @BeforeEach
  void makeATeam() throws IOException {
    web = TeamClone.in(root, "web").withTeam(LOCAL);
    mover = new TeamMover(web.places());
    for (Map.Entry<String, byte[]> each : ODD_FILES.entrySet()) {
      web.team().folder().write(each.getKey(), each.getValue());
    }
  }

  private static void assertComplete(Path folder) throws IOException {
    ODD_FILES.forEach((path, bytes) -> assertThat(folder.resolve(path)).hasBinaryContent(bytes));
    assertThat(TeamFiles.in(folder)).hasSize(ODD_FILES.size() + 1);
  }

  @Test
  void everyByteSurvivesEveryMove() throws IOException {
    web.git("config core.autocrlf true");
    assertThat(web.team().folder().path("routing.md").toFile().setExecutable(true)).isTrue();

    for (TeamPlace.Kind to : List.of(SHARED, ORPHAN, LOCAL, ORPHAN, SHARED, LOCAL)) {
      web.migrate(to);

      assertThat(web.team().kind()).isEqualTo(to);
      assertComplete(web.team().folder().root());
      assertThat(web.team().folder().path("routing.md")).isExecutable();
      assertThat(Files.exists(web.top().resolve(".squad"))).isEqualTo(to == LOCAL);
    }
  }

  @Test
  void removedFilesAreBackedUpAndTheIndexIsUnchanged() throws IOException {
    assertThat(web.team().folder().path("routing.md").toFile().setExecutable(true)).isTrue();
    String index = web.git("add .squad").gitOutput("ls-files --stage");

    TeamMover.MoveResult moved = web.migrate(ORPHAN);

    assertComplete(Path.of(moved.backups().getFirst()));
    assertThat(Path.of(moved.backups().getFirst(), "routing.md")).isExecutable();
    assertThat(moved.warnings()).singleElement().asString().contains("Commit their removal");
    assertThat(web.gitOutput("ls-files --stage")).isEqualTo(index);
  }

  @Test
  void movingASharedTeamToTheBranchExplainsHowOtherClonesGetIt() throws IOException {
    assertThat(web.migrate(SHARED).warnings()).isEmpty();
    TeamClone other = TeamClone.in(root, "other");

    assertThat(web.migrate(ORPHAN).warnings())
        .singleElement()
        .asString()
        .contains("rallish team fetch");

    web.push();
    assertComplete(other.fetch().team().folder().root());
  }

  @Test
  void aFolderThatIsKeptStaysInUse() throws IOException {
    TeamMover.MoveResult moved = mover.migrate(web.top(), SHARED, true, _ -> false);

    assertComplete(Path.of(moved.folder()));
    assertComplete(web.top().resolve(".squad"));
    assertThat(moved.warnings()).singleElement().asString().contains("is found first");
  }

  @Test
  void anotherTeamIsReplacedOnlyWithConsentAndABackup() throws IOException {
    TeamClone other = TeamClone.in(root, "other").withTeam(SHARED).decide("Use tabs");

    assertThatThrownBy(() -> web.migrate(SHARED)).hasMessageContaining("was not changed");
    assertThat(other.decisions()).containsExactly("Use tabs");
    assertComplete(web.top().resolve(".squad"));

    TeamMover.MoveResult moved = mover.migrate(web.top(), SHARED, false, _ -> true);
    assertComplete(other.team().folder().root());
    assertThat(Path.of(moved.backups().getFirst(), "decisions.md")).content().contains("Use tabs");
  }

  @Test
  void aLinkStopsAMoveBeforeAnythingIsChanged() throws IOException {
    Files.createSymbolicLink(web.top().resolve(".squad/brief.md"), Path.of("../README"));

    assertThatThrownBy(() -> web.migrate(SHARED))
        .hasMessageContaining("brief.md is not a regular file");
    assertThat(web.team().kind()).isEqualTo(LOCAL);
    assertThat(root.resolve("home")).doesNotExist();
  }

  @Test
  void theMemoryThatSquadKeptOnTheBranchIsMergedWithTheFolder() throws IOException {
    TeamClone.in(root, "other")
        .git("checkout -q --orphan squad-state", "rm -qrf .")
        .commit("decisions.md", "### Old\n**What:** Use tabs\n")
        .git("push -q origin squad-state");
    web.git("fetch -q").decide("Use spaces").migrate(ORPHAN);

    assertThat(web.decisions()).containsExactly("Use tabs", "Use spaces");
  }

  @Test
  void exportAndImportKeepEveryByte() throws IOException {
    Path file = root.resolve("team.json");
    TeamClone other = TeamClone.in(root, "other");

    mover.export(web.top(), file, TeamClone.NOW);
    mover.importTeam(other.top(), "team.json", Files.readString(file), ORPHAN, _ -> false);

    assertComplete(other.team().folder().root());
    assertThat(Json.MAPPER.readTree(file.toFile()).at("/agents/mina/charter").asText())
        .isEqualTo("# Mina\n");
  }

  @Test
  void anExportOverwritesNothingButAnExport() throws IOException {
    mover.export(web.top(), Files.createFile(root.resolve("team.json")), TeamClone.NOW);
    mover.export(web.top(), root.resolve("team.json"), TeamClone.NOW.plusSeconds(1));

    assertThat(root.resolve("team.json")).content().contains("10:00:01Z");
    assertThatThrownBy(() -> mover.export(web.top(), web.top().resolve("README"), TeamClone.NOW))
        .hasMessageContaining("is not a team's export");
    assertThat(web.top().resolve("README")).hasContent("Hello");
  }

  @Test
  void anExportWithNoRosterGetsOneFromItsAgents() throws IOException {
    TeamClone other = TeamClone.in(root, "other");
    String json =
        "{'version': '1.0', 'agents': {'jo': {'charter': 'Tests.'}}, 'skills': ['name: Fast Tests']}";

    mover.importTeam(other.top(), "old.json", json.replace('\'', '"'), null, _ -> false);

    assertThat(other.read("team.md")).contains("| jo | Member |");
    assertThat(other.read("agents/jo/charter.md")).isEqualTo("Tests.");
    assertThat(other.read("skills/fast-tests/SKILL.md")).isEqualTo("name: Fast Tests");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      ``                                                                | is empty
      {'version': '2.0', 'team_md': ''}                                 | version
      {'version': '1.0', 'team_md': ''                                  | not JSON
      {'version': '1.0', 'team_md': ''} {}                              | not JSON
      {'version': '1.0', 'team_md': '', 'team_md': ''}                  | a duplicate key
      {'version': '1.0'}                                                | neither
      {'version': '1.0', 'team_md': 3}                                  | not a string
      {'version': '1.0', 'agents': {'../jo': {'charter': ''}}}          | not a path inside
      {'version': '1.0', 'team_md': '', 'files': {'.git/config': ''}}   | not a path inside
      {'version': '1.0', 'team_md': '', 'files': {'a': '', 'a/b': ''}}  | a file and a folder
      {'version': '1.0', 'team_md': '', 'files_base64': {'a': '%'}}     | files_base64
      {'version': '1.0', 'team_md': '', 'files_base64': {'a': {}}}      | files_base64
      """)
  void aBadExportIsRefusedAndTheTeamStays(String json, String why) throws IOException {
    assertThatThrownBy(
            () -> mover.importTeam(web.top(), "bad.json", json.replace('\'', '"'), null, _ -> true))
        .isInstanceOf(Refusal.class)
        .hasMessageStartingWith("bad.json")
        .hasMessageContaining(why);
    assertComplete(web.top().resolve(".squad"));
  }

  @Test
  void whatGitIgnoresGoesToTheBranchOnlyWithConsent() throws IOException {
    web.write(".gitignore", ".env\nhistory.md\n").edit(".env", "KEY=1\n");

    assertThatThrownBy(() -> web.migrate(ORPHAN))
        .hasMessageContaining("1 file of the team, such as .env");
    assertThat(web.gitOutput("branch --list squad-state")).isEmpty();

    mover.migrate(web.top(), ORPHAN, false, _ -> true);
    assertThat(web.gitOutput("show squad-state:.env")).isEqualTo("KEY=1");
  }

  @Test
  void peerSummariesAreNotExported() throws IOException {
    web.migrate(SHARED);
    web.edit(".mesh/remotes/vendor/SUMMARY.md", "For our eyes");

    assertThat(mover.export(web.top(), TeamClone.NOW).json()).doesNotContain("For our eyes");
  }

  @Test
  void anImportDoesNotReopenResolvedNotes() throws IOException {
    String json = mover.export(web.top(), TeamClone.NOW).json();
    web.migrate(ORPHAN);
    web.git("checkout -qb cache").decide("Use Redis");
    web.orphan()
        .promote(new NotePromoter.Overrides(Set.of(), Set.of("cache"), null), TeamClone.NOW);
    web.edit("more.md", "More");

    mover.importTeam(web.top(), "team.json", json, null, _ -> true);

    assertThat(web.read("more.md")).isEmpty();
    assertThat(web.provisional()).isEmpty();
  }

  @Test
  void anExportOfALargeFileAndAnOddFolderCanBeReadAgain() {
    var files =
        new TreeMap<>(
            Map.of(
                "team.md",
                new byte[0],
                "skills/ odd/SKILL.md",
                new byte[] {'a'},
                "log.md",
                "a".repeat(21_000_000).getBytes(UTF_8)));

    Map<String, byte[]> read = ExportFile.read("team.json", ExportFile.write(files, TeamClone.NOW));

    assertThat(read.keySet()).isEqualTo(files.keySet());
    assertThat(Arrays.mismatch(read.get("log.md"), files.get("log.md"))).isEqualTo(-1);
  }

  @Test
  void aTeamOutsideGitCannotGoToABranch() throws IOException {
    TeamClone plain = web.at("../plain").write(".squad/team.md", TeamClone.ROSTER);

    assertThatThrownBy(() -> plain.migrate(ORPHAN))
        .hasMessageContaining("is not in a git repository");
  }
}
