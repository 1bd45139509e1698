package dev.rallish.platform.git;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rallish.contract.Refusal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WorktreesTest {
  @TempDir Path repo;
  @TempDir Path home;
  private Map<String, String> environment;
  private Git git;

  @BeforeEach
  void commitAFile() throws IOException {
    repo = repo.toRealPath();
    environment = Map.of("PATH", System.getenv("PATH"), "HOME", home.toString());
    git = new Git(repo, environment).asRallish();
    git.run("init", "-q", "-b", "main");
    Files.writeString(Files.createDirectory(repo.resolve("app")).resolve("code"), "one");
    Files.writeString(repo.resolve(".gitignore"), "cache\n");
    commit("First");
  }

  private void commit(String message) {
    git.run("add", "--all");
    Commits.commitIndex(git, message);
  }

  private Worktrees.SessionWorktree addSession(Path folder) throws IOException {
    return Worktrees.addForSession(Repository.of(folder, environment).orElseThrow(), "s1");
  }

  private void assertNoWorktreeOrBranchIsLeft() {
    assertThat(repo.resolve(".worktrees/s1")).doesNotExist();
    assertThat(git.run("worktree", "list")).hasLineCount(1);
    assertThat(git.run("branch", "--format=%(refname:short)")).isEqualTo("main");
  }

  @Test
  void aSessionGetsTheLastCommitAndTheUsersFilesStay() throws IOException {
    Files.writeString(repo.resolve("app/code"), "uncommitted");

    Worktrees.SessionWorktree made = addSession(repo.resolve("app"));

    assertThat(made.folder()).isEqualTo(repo.resolve(".worktrees/s1/app"));
    assertThat(made.folder().resolve("code")).hasContent("one");
    assertThat(git.in(made.top()).run("status", "--short", "--branch")).isEqualTo("## rallish/s1");
    assertThat(git.run("status", "--short")).isEqualTo(" M app/code");
  }

  @Test
  void discardingIsSafeToRepeat() throws IOException {
    Files.writeString(addSession(repo).folder().resolve("new"), "work");

    Worktrees.discardForSession(repo.resolve("app"), "s1", environment);
    Worktrees.discardForSession(repo, "s1", environment);
    Worktrees.discardForSession(repo.resolve("gone"), "s1", environment);

    assertNoWorktreeOrBranchIsLeft();
  }

  @Test
  void aWorktreeWhoseFolderWasDeletedIsStillDiscarded() throws IOException {
    Files.move(addSession(repo).top(), home.resolve("moved"));

    Worktrees.discardForSession(repo, "s1", environment);

    assertNoWorktreeOrBranchIsLeft();
  }

  @Test
  void aSessionNeverReplacesAWorktree() throws IOException {
    Path work = Files.writeString(addSession(repo).folder().resolve("new"), "work");

    assertThatThrownBy(() -> addSession(repo)).isInstanceOf(Refusal.class);
    assertThat(work).hasContent("work");
  }

  @Test
  void aFailedCheckoutLeavesNothing() throws IOException {
    Files.writeString(repo.resolve(".gitattributes"), "code filter=broken\n");
    commit("Filter");
    git.run("config", "filter.broken.smudge", "false");
    git.run("config", "filter.broken.required", "true");

    assertThatThrownBy(() -> addSession(repo)).isInstanceOf(Refusal.class);
    assertNoWorktreeOrBranchIsLeft();
  }

  @Test
  void aSparseCheckoutStaysSparse() throws IOException {
    git.run("sparse-checkout", "set", "other");

    Path top = addSession(repo).top();

    assertThat(top.resolve(".gitignore")).exists();
    assertThat(top.resolve("app")).doesNotExist();
  }

  @Test
  void aResetKeepsIgnoredFilesAndMovesNoBranch() throws IOException {
    var worktrees = new Worktrees(git, repo);
    Path folder = worktrees.folder("merging");
    String first = git.run("rev-parse", "HEAD");
    worktrees.addDetached(folder, first);
    git.in(folder).run("switch", "-qc", "left-by-a-test");
    Files.writeString(folder.resolve("cache"), "");
    Files.writeString(folder.resolve("stray"), "");
    Files.writeString(repo.resolve("app/code"), "two");
    commit("Second");

    worktrees.reset(folder, git.run("rev-parse", "HEAD"));

    assertThat(folder.resolve("app/code")).hasContent("two");
    assertThat(folder.toFile().list()).contains("cache").doesNotContain("stray");
    assertThat(git.run("rev-parse", "left-by-a-test")).isEqualTo(first);
  }

  @Test
  void anIgnoreFileThatAPowerCutEmptiedIsWrittenAgain() throws IOException {
    Files.createFile(Files.createDirectory(repo.resolve(".worktrees")).resolve(".gitignore"));

    var _ = addSession(repo);

    assertThat(git.run("status", "--short")).isEmpty();
  }
}
