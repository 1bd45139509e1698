package dev.rallish.repo.team.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rallish.contract.Refusal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("all")
class BranchSyncTest {
  @TempDir Path root;
  private TeamClone mine;
  private TeamClone yours;

  @BeforeEach
  void shareATeam() throws IOException {
    mine = TeamClone.in(root, "mine").withTeam(TeamPlace.Kind.ORPHAN).push();
    yours = TeamClone.in(root, "yours");
  }

  @Test
  void separateDecisionsOfTwoClonesAppearOnceInBoth() throws IOException {
    mine.decide("Both").decide("Mine").push();
    yours.decide("Both").decide("Yours").push();

    assertThat(mine.fetch().decisions()).containsExactlyInAnyOrder("Both", "Mine", "Yours");
    assertThat(yours.read("decisions.md")).isEqualTo(mine.read("decisions.md"));
  }

  @Test
  void concurrentPushesAllSucceed() throws Exception {
    List<TeamClone> clones =
        List.of(
            mine.decide("One"), yours.decide("Two"), TeamClone.in(root, "third").decide("Three"));

    try (var threads = Executors.newVirtualThreadPerTaskExecutor()) {
      for (Future<TeamClone> push :
          threads.invokeAll(
              clones.stream().<Callable<TeamClone>>map(clone -> clone::push).toList())) {
        push.get();
      }
    }

    assertThat(TeamClone.in(root, "new").decisions())
        .containsExactlyInAnyOrder("One", "Two", "Three");
  }

  @Test
  void oneMembersNotesOnOneCommitAreMergedAndSyncedOnlyOnRequest() throws IOException {
    mine.git("checkout -qb cache").commit("cache", "1").decide("Mine").git("push -q origin cache");
    yours.git("fetch -q", "checkout -q cache").decide("Yours");
    assertThat(yours.provisional()).containsExactly("Yours");

    mine.push();

    assertThat(yours.push().provisional()).containsExactlyInAnyOrder("Mine", "Yours");
    assertThat(mine.fetch().gitOutput("notes --ref=squad/mina show HEAD"))
        .contains("Mine", "Yours");
  }

  @Test
  void twoClonesThatPromoteTheSameNoteAddItOnce() throws IOException {
    mine.git("checkout -qb cache")
        .commit("cache", "1")
        .decide("Cache")
        .push()
        .git("checkout -q main", "merge -q cache", "push -q");
    yours.git("pull -q").fetch().promote();
    assertThat(yours.decisions()).containsExactly("Cache");

    mine.decide("Other").promote().push();

    assertThat(yours.push().decisions()).containsExactlyInAnyOrder("Cache", "Other");
  }

  @Test
  void conflictingManualEditsLoseNeitherSide() throws IOException {
    mine.edit("team.md", TeamClone.ROSTER + "| Jo | Tester |\n")
        .edit("config.json", "{\"a\":1}")
        .push();
    yours.edit("team.md", TeamClone.ROSTER + "| Al | Writer |\n").edit("config.json", "{\"a\":2}");

    assertThat(yours.orphan().push().conflicts()).hasSize(2);

    assertThat(yours.read("team.md")).contains("| Jo | Tester |", "| Al | Writer |");
    assertThat(
            yours.team().folder().list("").stream()
                .filter(name -> name.startsWith("config.json"))
                .map(yours::read))
        .containsExactly("{\"a\":2}", "{\"a\":1}");
  }

  @Test
  void theUsersIndexFilesBranchAndConfigAreLeftAlone() throws IOException {
    yours
        .git("checkout -qb cache")
        .write("staged", "1")
        .git("add staged")
        .write("README", "Edited");
    Supplier<String> state =
        () ->
            yours.gitOutput("status --porcelain=v2 --branch --ignored")
                + yours.gitOutput("config --local --list");
    String before = state.get();

    yours.decide("Cache").push().fetch().promote();

    assertThat(state.get()).isEqualTo(before);
  }

  @Test
  void aCloneOfOneBranchFetchesTheTeam() throws IOException {
    TeamClone narrow = mine.git("clone -q --single-branch ../origin.git ../narrow").at("../narrow");
    assertThat(narrow.places().find(narrow.top())).isEmpty();

    assertThat(narrow.fetch().read("team.md")).isEqualTo(TeamClone.ROSTER);
  }

  @Test
  void aPushThatOriginRefusesLosesNothing() throws IOException {
    mine.at("../origin.git").git("config receive.hideRefs refs/notes");
    mine.git("checkout -qb cache").decide("Cache");

    assertThatThrownBy(mine::push)
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("git push failed");
    assertThat(mine.provisional()).containsExactly("Cache");
  }

  @Test
  void aCopyThatWasDeletedIsWrittenAgain() throws IOException {
    Files.delete(mine.team().folder().path("team.md"));

    assertThat(mine.read("team.md")).isEqualTo(TeamClone.ROSTER);
  }

  @Test
  void deletingTheRosterFromTheCopyDoesNotDeleteTheTeam() throws IOException {
    Files.delete(mine.decide("Use tabs").team().folder().path("team.md"));

    assertThat(mine.read("team.md")).isEqualTo(TeamClone.ROSTER);
    assertThat(mine.decisions()).containsExactly("Use tabs");
  }

  @Test
  void theBranchIsNotMovedWhileItIsCheckedOut() {
    mine.git("worktree add -q ../state squad-state");

    assertThatThrownBy(() -> mine.decide("Use tabs")).hasMessageContaining("is checked out in");
    assertThat(mine.at("../state").gitOutput("status --porcelain")).isEmpty();
  }

  @Test
  void deletingTheBranchLosesNoUnpushedCommit() throws IOException {
    mine.decide("Mine");
    yours.decide("Yours").push();

    mine.git("fetch -q", "branch -D squad-state");

    assertThat(mine.decisions()).containsExactlyInAnyOrder("Mine", "Yours");
  }

  @Test
  void aDeletedBranchThatWasNeverPushedCanBeRestored() throws IOException {
    mine.decide("Mine").git("remote remove origin", "branch -D squad-state");

    assertThatThrownBy(mine::team)
        .isInstanceOfSatisfying(
            Refusal.class,
            e -> assertThat(e.hint()).contains("git branch squad-state refs/rallish-team/copy"));
    assertThat(mine.git("branch squad-state refs/rallish-team/copy").decisions())
        .containsExactly("Mine");
  }

  @Test
  void anotherRepositorysHookVariablesAreIgnored() throws IOException {
    var environment = new HashMap<>(mine.places().user().environment());
    environment.put("GIT_DIR", yours.top().resolve(".git").toString());
    String refs = yours.gitOutput("for-each-ref");

    new TeamClone(
            mine.top(), new TeamPlaces(new TeamUser(mine.places().user().home(), environment)))
        .decide("Mine");

    assertThat(yours.gitOutput("for-each-ref")).isEqualTo(refs);
    assertThat(mine.gitOutput("show squad-state:decisions.md")).contains("Mine");
  }

  @Test
  void editorTemporaryFilesAreIgnored() throws IOException {
    Path copy = mine.edit(".team.md.swp", "Unsaved").team().folder().root();
    Files.createSymbolicLink(copy.resolve(".#team.md"), Path.of("mina@desk.1"));

    assertThat(mine.decide("Mine").gitOutput("ls-tree --name-only squad-state").lines())
        .containsExactly("decisions.md", "team.md");
  }
}
