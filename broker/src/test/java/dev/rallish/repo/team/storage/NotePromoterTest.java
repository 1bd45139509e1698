package dev.rallish.repo.team.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rallish.contract.Report;
import dev.rallish.repo.team.storage.branch.NotePromoter;
import dev.rallish.repo.team.storage.branch.PromotionLog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("all")
class NotePromoterTest {
  private static final List<String> ALL =
      List.of("Use Redis", "Keys are UTF-8", "Redis needs 2 GB");
  private static final List<String> SURVIVORS = ALL.subList(1, 3);

  @TempDir Path root;
  private TeamClone web;

  /** Agents decide before anything is committed, so the notes are on a commit of main. */
  @BeforeEach
  void decideOnABranch() throws IOException {
    web = TeamClone.in(root, "web").withTeam(TeamPlace.Kind.ORPHAN).git("checkout -qb cache");
    web.decide("Mina", ALL.get(0), Report.Keep.IF_MERGED)
        .decide("Mina", ALL.get(1), Report.Keep.ALWAYS)
        .decide("Jo", ALL.get(2), Report.Keep.RESEARCH);
  }

  private TeamClone work() throws IOException {
    return web.commit("cache", "1\n")
        .commit("index", "2\n")
        .git("checkout -q main")
        .commit("other", "3\n");
  }

  private List<NotePromoter.Outcome> promoteWith(Set<String> merged, Set<String> rejected)
      throws IOException {
    return web.orphan().promote(new NotePromoter.Overrides(merged, rejected, null), TeamClone.NOW);
  }

  @Test
  void notesApplyOnlyOnTheirOwnBranch() throws IOException {
    assertThat(web.gitOutput("for-each-ref --format=%(refname) refs/notes").lines())
        .containsExactly("refs/notes/squad/jo", "refs/notes/squad/mina");
    assertThat(web.decide("Use Redis").provisional()).hasSameSizeAs(ALL).hasSameElementsAs(ALL);
    assertThat(web.git("checkout -qb search").provisional()).isEmpty();
    assertThat(web.git("checkout -q main").provisional()).isEmpty();
    assertThat(web.decide("Use tabs").decisions()).containsExactly("Use tabs");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "merge -q --no-edit cache",
        "merge -q --no-edit cache;branch -D cache",
        "merge -q --squash cache;commit -qm squashed",
        "merge -q --squash cache;commit -qm squashed;branch -D cache",
        "rebase -q main cache;checkout -q main;merge -q --ff-only cache;branch -D cache",
        "cherry-pick main..cache"
      })
  void anyKindOfMergePromotesEachNoteOnce(String merge) throws IOException {
    assertThat(work().promote().decisions()).isEmpty();

    web.git(merge.split(";", -1)).commit("cache", "changed since\n").promote().promote();

    assertThat(web.decisions()).containsExactlyInAnyOrderElementsOf(ALL);
    assertThat(web.orphan().notes())
        .extracting(OrphanTeam.NoteView::state)
        .containsOnly(PromotionLog.State.PROMOTED);
  }

  @Test
  void aSquashOnOriginCountsAfterAFetchEvenIfTheBranchWasDeleted() throws IOException {
    work().git("push -q origin main cache");
    TeamClone.in(root, "host")
        .git("merge -q --squash origin/cache", "commit -qm squashed", "push -q");
    web.git("push -q origin :cache", "branch -D cache").promote();
    assertThat(web.decisions()).containsExactlyInAnyOrderElementsOf(SURVIVORS);

    assertThat(web.git("fetch -q").promote().decisions()).containsExactlyInAnyOrderElementsOf(ALL);
  }

  @Test
  void aSquashedBranchOfAWorktreeThatIsGoneIsPromoted() throws IOException {
    TeamClone side = web.git("checkout -q main", "worktree add -q ../side").at("../side");
    side.commit("side", "1").decide("Aside").commit("more", "2").promote();

    web.git(
        "merge -q --squash side",
        "commit -qm squashed",
        "worktree remove ../side",
        "branch -D side");

    assertThat(web.promote().decisions()).containsExactly("Aside");
  }

  @Test
  void aRejectionDropsDecisionsButKeepsAlwaysAndResearchNotes() throws IOException {
    work();

    assertThat(promoteWith(Set.of(), Set.of("cache")))
        .extracting(NotePromoter.Outcome::state)
        .containsExactlyInAnyOrder(
            PromotionLog.State.DROPPED, PromotionLog.State.KEPT, PromotionLog.State.KEPT);
    assertThat(web.promote().decisions()).containsExactlyInAnyOrderElementsOf(SURVIVORS);
    assertThat(web.git("checkout -q cache").provisional()).isEmpty();

    promoteWith(Set.of("cache"), Set.of());
    assertThat(web.decisions()).containsExactlyInAnyOrderElementsOf(ALL);
  }

  @Test
  void deletingAnUnmergedBranchRejectsIt() throws IOException {
    assertThat(work().git("branch -D cache").promote().decisions())
        .containsExactlyInAnyOrderElementsOf(SURVIVORS);
  }

  @ParameterizedTest
  @ValueSource(strings = {"branch -m cache faster", "cherry-pick cache~1", "branch -f cache main"})
  void aRenamedPartlyMergedOrResetBranchStaysPending(String command) throws IOException {
    assertThat(work().git(command).promote().decisions()).isEmpty();
  }

  @Test
  void fastForwardingAnEmptyBranchDoesNotCountAsAMerge() throws IOException {
    web.git("checkout -q main").commit("other", "3\n").git("checkout -q cache", "merge -q main");

    assertThat(web.promote().decisions()).isEmpty();
    assertThat(web.provisional()).hasSameElementsAs(ALL);
  }

  @Test
  void aLaterBranchOfTheSameNameNeitherSeesNorPromotesTheNotes() throws IOException {
    work().git("branch -D cache", "checkout -qb cache").commit("unrelated", "4\n");
    assertThat(web.provisional()).isEmpty();

    assertThat(web.git("checkout -q main", "merge -q cache").promote().decisions()).isEmpty();
  }

  @Test
  void aCloneThatNeverHadTheBranchRejectsNothing() throws IOException {
    work().push();
    TeamClone other = TeamClone.in(root, "other").fetch().promote();

    assertThat(other.orphan().notes())
        .hasSize(3)
        .extracting(OrphanTeam.NoteView::state)
        .containsOnly(PromotionLog.State.PENDING);
  }

  @Test
  void aMistypedBranchResolvesNothing() {
    assertThatThrownBy(() -> promoteWith(Set.of("cache"), Set.of("cahce")))
        .hasMessageContaining("no note was made on a branch cahce");
    assertThatThrownBy(() -> promoteWith(Set.of("cache"), Set.of("cache")))
        .hasMessageContaining("both merged and rejected");
    assertThat(web.decisions()).isEmpty();
  }

  @Test
  void notesThatOthersWroteAreKeptAndThoseInSquadsFormArePromoted() throws IOException {
    web.write(
        "../note",
        """
        Not JSON at all

        {"agent": "Mina", "timestamp": "2026-02-01T08:00:00Z", "decision": "Use a pool", "promote_to_permanent": true}
        """);
    web.commit("cache", "1\n").git("notes --ref=squad/mina add -F ../note").decide("Ours");

    web.git("checkout -q main", "merge -q cache").promote();

    assertThat(web.decisions()).hasSize(5).contains("Use a pool", "Ours");
    assertThat(web.gitOutput("notes --ref=squad/mina show"))
        .startsWith(Files.readString(root.resolve("note")));
  }
}
