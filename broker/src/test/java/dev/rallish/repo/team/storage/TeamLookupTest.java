package dev.rallish.repo.team.storage;

import static dev.rallish.repo.team.storage.TeamPlace.Kind.LOCAL;
import static dev.rallish.repo.team.storage.TeamPlace.Kind.ORPHAN;
import static dev.rallish.repo.team.storage.TeamPlace.Kind.SHARED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rallish.repo.team.files.TeamFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TeamLookupTest {
  @TempDir Path root;
  private TeamClone web;
  private SharedTeams shared;

  @BeforeEach
  void cloneIt() throws IOException {
    web = TeamClone.in(root, "web");
    shared = new SharedTeams(web.places());
  }

  @Test
  void eachPlaceHidesThoseAfterIt() throws IOException {
    TeamClone side = web.git("worktree add -q ../side").at("../side").write("api/code", "");
    TeamClone api = side.at("api");

    web.withTeam(ORPHAN);
    assertThat(api.team().kind()).isEqualTo(ORPHAN);
    web.withTeam(LOCAL);
    assertThat(api.team().folder().root()).isEqualTo(web.top().resolve(".squad"));
    web.withTeam(SHARED);
    assertThat(api.team().kind()).isEqualTo(SHARED);
    side.write(".ai-team/team.md", TeamClone.ROSTER);
    assertThat(api.team().folder().root()).isEqualTo(side.top().resolve(".ai-team"));
    api.write(".squad/team.md", TeamClone.ROSTER);
    assertThat(api.team().folder().root()).isEqualTo(api.top().resolve(".squad"));
    assertThat(shared.status(api.top()).warnings())
        .hasSize(2)
        .allMatch(each -> each.contains("hides"));
  }

  @Test
  void aLookupWithoutATeamRunsNoGitAndWritesNothing() throws IOException {
    Path git =
        web.write("../bin/git", "#!/bin/sh\n: > \"$0.ran\"\n").top().resolveSibling("bin/git");
    assertThat(git.toFile().setExecutable(true)).isTrue();
    var places =
        new TeamPlaces(
            new TeamUser(
                web.places().user().home(), Map.of("PATH", root.resolve("bin").toString())));

    assertThat(places.find(web.git("pack-refs --all").top())).isEmpty();
    assertThat(
            List.of(
                root.resolve("bin/git.ran"),
                root.resolve("home"),
                web.top().resolve(".git/rallish")))
        .noneMatch(Files::exists);
  }

  @Test
  void twoClonesShareOneTeamAndNeitherIsWrittenTo() throws IOException {
    web.git("remote set-url origin https://mina:hunter2@example.invalid/acme/web.git");
    TeamClone other =
        TeamClone.in(root, "other").git("remote set-url origin git@example.invalid:acme/web");

    web.withTeam(SHARED).decide("Use tabs");

    assertThat(other.decisions()).containsExactly("Use tabs");
    assertThat(
            web.gitOutput("status --porcelain --ignored")
                + other.gitOutput("status --porcelain --ignored"))
        .isEmpty();
    assertThat(root.resolve("home/teams/registry.json"))
        .content()
        .contains("example.invalid/acme/web")
        .doesNotContain("hunter2");
  }

  @Test
  void aForkJoinsByItsUrlUnlessItHasATeamOfItsOwn() throws IOException {
    TeamClone fork =
        TeamClone.in(root, "fork").git("remote set-url origin git@example.invalid:mina/web");
    TeamClone rival =
        TeamClone.in(root, "rival")
            .git("remote set-url origin git@example.invalid:jo/web")
            .withTeam(SHARED);
    web.withTeam(SHARED);
    assertThat(web.places().find(fork.top())).isEmpty();

    shared.addUrl(web.top(), "https://example.invalid/mina/web.git", null);

    assertThat(fork.team().folder())
        .isEqualTo(web.team().folder())
        .isNotEqualTo(rival.team().folder());
    assertThatThrownBy(() -> shared.addUrl(web.top(), "https://example.invalid/jo/web", null))
        .hasMessageContaining("already belongs");
  }

  @Test
  void aSharedTeamNeedsAnOrigin() {
    assertThatThrownBy(() -> web.git("remote remove origin").withTeam(SHARED))
        .hasMessageContaining("URL of origin");
  }

  @Test
  void doctorReportsAMissingRosterAndABrokenRegistry() throws IOException {
    Path roster = web.withTeam(SHARED).team().folder().path(TeamFolder.TEAM);
    assertThat(shared.doctor(web.top())).isEmpty();

    Files.delete(roster);
    assertThat(shared.doctor(web.top())).singleElement().asString().contains("has no team.md");

    web.write("../home/teams/registry.json", "{\"teams\": [");
    assertThat(shared.doctor(web.top())).singleElement().asString().contains("is not a registry");
    assertThatThrownBy(() -> web.withTeam(SHARED)).hasMessageContaining("is not a registry");
    assertThat(root.resolve("home/teams/registry.json")).hasContent("{\"teams\": [");
  }

  @Test
  void aTeamRootIsFollowedOnlyInsideTheCheckout() throws IOException {
    web.write("ops/.squad/team.md", TeamClone.ROSTER)
        .write("../far/.squad/team.md", TeamClone.ROSTER);

    web.write(".squad/config.json", "{\"teamRoot\": \"ops\"}");
    assertThat(web.team().folder().root()).isEqualTo(web.top().resolve("ops/.squad"));

    web.write(".squad/config.json", "{\"teamRoot\": \"../far\"}");
    assertThat(web.places().find(web.top())).isEmpty();
    assertThat(shared.status(web.top()).warnings())
        .singleElement()
        .asString()
        .contains("so it is ignored");
  }

  @Test
  void aUrlAddedToTheRegistryByHandIsUsed() throws IOException {
    web.write("../home/teams/ours/team.md", TeamClone.ROSTER)
        .write(
            "../home/teams/registry.json",
            "{\"teams\": {\"ours\": {\"urls\": [\"https://Example.invalid/acme/web.git\", \"desk/web\"]}}}");

    for (String url : List.of("git@example.invalid:acme/web", "desk:web.git")) {
      assertThat(web.git("remote set-url origin " + url).team().folder().root())
          .hasFileName("ours");
    }
  }

  @Test
  void aDuplicateTeamInTheRegistryIsReportedWithItsLine() throws IOException {
    web.write(
        "../home/teams/registry.json",
        "{\"teams\": {\"a\": {\"urls\": []},\n\"a\": {\"urls\": []}}}");

    assertThatThrownBy(() -> web.withTeam(SHARED))
        .hasMessageContaining("a duplicate key: see line 2");
  }
}
