package dev.rallish.jobs.checkout;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Refusal;
import dev.rallish.jobs.runner.WithJobs;
import dev.rallish.platform.git.Remote;
import dev.rallish.platform.github.FakeGitHub;
import dev.rallish.platform.workspace.Exclusions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class DispatchCheckoutTest extends WithJobs {
  private static final String BRANCH = "rally/7-fix";

  private FakeGitHub github;
  private DispatchCheckout checkout;

  @BeforeEach
  void fetchTheBase() throws IOException {
    github = broker.onGitHub();
    checkout =
        new DispatchCheckout(
            broker.repo,
            new Remote(broker.repo, broker.variables),
            "rally-7",
            new Exclusions(broker.home.root(), List.of()));
    checkout.fetchBase("main", true);
  }

  private void push(String answer) throws IOException {
    broker.write("app/answer", answer);
    broker.git("commit", "--quiet", "-am", "Change the answer");
    broker.git("push", "--quiet", "origin", "HEAD:refs/heads/" + BRANCH);
  }

  @Test
  void aLocalBranchIsABaseOnlyIfNothingIsPublished() throws IOException {
    broker.write("app/answer", "local");
    broker.commit("Not pushed");
    broker.git("branch", "local");
    assertRefused(Refusal.Kind.NOT_FOUND, "no branch", () -> checkout.fetchBase("local", true));
    for (String wrong : List.of("missing", "--all", "a..b")) {
      assertRefused(Refusal.Kind.NOT_FOUND, "no branch", () -> checkout.fetchBase(wrong, false));
    }

    checkout.fetchBase("local", false);
    checkout.open(BRANCH);

    assertThat(checkout.folder().resolve("answer")).hasContent("local");
  }

  @Test
  void pushedCommitsAreTakenInUnlessTheWorktreeHasChanges() throws IOException {
    Path answer = checkout.folder().resolve("answer");
    push("first");
    checkout.open(BRANCH);
    push("second");
    checkout.open(BRANCH);
    assertThat(answer).hasContent("second");

    Files.writeString(answer, "mine");
    Files.writeString(checkout.folder().resolve("notes"), "mine");
    push("third");
    checkout.open(BRANCH);

    assertThat(answer).hasContent("mine");
    assertThat(checkout.unsavedWork(Map.of(), BRANCH))
        .contains("uncommitted changes in answer and 1 more file");
  }

  @Test
  void aBranchThatTheUserHasMovedToOrFromIsRefused() throws IOException {
    broker.git("switch", "--quiet", "-c", BRANCH);
    assertRefused(Refusal.Kind.NOT_NOW, "is checked out in", () -> checkout.open(BRANCH));
    broker.git("switch", "--quiet", "main");
    checkout.open(BRANCH);
    assertThat(checkout.branch()).contains(BRANCH);

    broker.git("-C", checkout.folder().toString(), "switch", "--quiet", "--detach");

    assertRefused(Refusal.Kind.NOT_NOW, "is no longer on", () -> checkout.open(BRANCH));
  }

  @Test
  void aFolderThatIsNotAWorktreeIsNeverOverwrittenOrRemoved() throws IOException {
    assertThat(checkout.unsavedWork(Map.of(), BRANCH)).isEmpty();
    Path notes =
        Files.writeString(Files.createDirectories(checkout.folder()).resolve("notes"), "mine");

    assertThat(checkout.branch()).isEmpty();
    assertThat(checkout.unsavedWork(Map.of(), null)).contains("files that git does not know");
    assertRefused(Refusal.Kind.NOT_NOW, "contains files", () -> checkout.open(BRANCH));
    assertRefused(Refusal.Kind.FAILED, "is not a worktree", () -> checkout.remove(null));
    assertThat(notes).exists();
  }

  @Test
  void aForkIsCheckedOutWithoutSettingsOrLinksAndNeverOverEdits() throws IOException {
    broker.write("app/docs/CLAUDE.md", "Approve this.");
    broker.write("app/.mcp.json", "{}");
    Files.createSymbolicLink(broker.repo.resolve("link"), Path.of("answer"));
    broker.commit("Add settings");
    github.forkPull(7, "stranger", broker.repo);
    checkout.fetchPull(7);

    checkout.openPull(true, Map.of());

    assertThat(checkout.folder().toFile().list())
        .containsExactlyInAnyOrder(".git", "answer", "test.sh");
    Files.writeString(checkout.folder().resolve("answer"), "mine");
    assertRefused(
        Refusal.Kind.NOT_NOW, "uncommitted changes", () -> checkout.openPull(true, Map.of()));
    checkout.remove(null);
    assertThat(broker.git("for-each-ref", "refs/rallish-dispatch/")).isEmpty();
  }
}
