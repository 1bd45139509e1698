package dev.rallish.jobs.checkout;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Refusal;
import dev.rallish.jobs.runner.WithJobs;
import dev.rallish.platform.git.Repository;
import dev.rallish.platform.workspace.Exclusions;
import dev.rallish.platform.workspace.Fingerprints;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class IntegrationBranchTest extends WithJobs {
  private IntegrationBranch open() {
    return new IntegrationBranch(
        Repository.of(broker.repo, broker.variables).orElseThrow(), broker.repo);
  }

  private TaskCheckout checkout(IntegrationBranch branch) throws IOException {
    TaskCheckout checkout = branch.checkout("a", new Exclusions(broker.home.root(), List.of()));
    assertThat(checkout.open()).isFalse();
    return checkout;
  }

  private static String commit(TaskCheckout checkout, String file) throws IOException {
    Files.writeString(checkout.folder().resolve(file), "work\n");
    return checkout.commit(checkout.tree(Map.of()), "Work");
  }

  @Test
  void itCannotBeOpenedWhileItIsCheckedOutOrItsNameIsTaken() {
    broker.git("branch", "rallish");
    assertRefused(Refusal.Kind.INVALID, "a branch named rallish exists", this::open);
    broker.git("branch", "-D", "rallish");
    broker.git("switch", "--quiet", "-c", IntegrationBranch.BRANCH);
    assertRefused(Refusal.Kind.NOT_NOW, "is checked out in", this::open);
  }

  @Test
  void aCommitThatTheUserDiscardedIsDroppedUnlessThatLosesATasksWork() throws IOException {
    open();
    broker.git("commit", "--quiet", "--amend", "-m", "Reworded");
    IntegrationBranch branch = open();
    assertThat(branch.tip()).isEqualTo(broker.git("rev-parse", "HEAD"));
    assertThat(branch.fastForward(commit(checkout(branch), "a"))).isTrue();

    broker.git("commit", "--quiet", "--amend", "-m", "Reworded again");

    assertRefused(Refusal.Kind.NOT_NOW, "has finished tasks on top", this::open);
    broker.git("branch", "saved", IntegrationBranch.BRANCH);
    assertThat(open().tip()).isEqualTo(broker.git("rev-parse", "HEAD"));
  }

  @Test
  void onlyTheBranchThatTheRunStartedFromIsMoved() {
    IntegrationBranch branch = open();
    broker.git("switch", "--quiet", "--detach");

    assertRefused(Refusal.Kind.NOT_NOW, "is not on the branch", branch::fastForwardUserBranch);
    assertRefused(
        Refusal.Kind.NOT_NOW, "is not on the branch", () -> open().fastForwardUserBranch());
  }

  @Test
  void aTasksCheckoutIsRemovedOnlyWhenNothingWouldBeLost() throws IOException {
    IntegrationBranch branch = open();
    TaskCheckout checkout = checkout(branch);
    String work = commit(checkout, "a");
    checkout.removeIfMerged(Map.of());
    assertThat(branch.checkouts()).containsExactly("a");

    assertThat(branch.fastForward(work)).isTrue();
    Path notes = Files.writeString(checkout.folder().resolve("notes"), "mine");
    checkout.removeIfMerged(Map.of());
    assertThat(notes).exists();

    Files.delete(notes);
    checkout.removeIfMerged(Map.of());
    assertThat(branch.checkouts()).isEmpty();
    checkout(branch).keep();
    checkout.removeIfMerged(Map.of());
    assertThat(checkout.folder()).exists();
  }

  @Test
  void filesFromTheSetUpAndFromTestsAreNotTheTasksWork() throws IOException {
    TaskCheckout checkout = checkout(open());
    checkout.beginSetUp();
    Files.writeString(checkout.folder().resolve("installed"), "library");
    checkout.endSetUp();
    Path report = Files.writeString(checkout.folder().resolve("report"), "passed");
    Map<String, String> artifacts = Map.of("report", Fingerprints.of(report));
    assertThat(checkout.uncommittedFiles(artifacts, true)).isEmpty();

    checkout.deleteArtifacts(artifacts);
    Files.delete(checkout.folder().resolve("answer"));

    assertThat(broker.git("ls-tree", "--name-only", commit(checkout, "a")).lines())
        .containsExactly("a", "test.sh");
    assertThat(checkout.folder().resolve("installed")).exists();
  }
}
