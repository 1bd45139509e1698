package dev.rallish.platform.git;

import static dev.rallish.platform.git.PausingGit.TIMEOUT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.files.FileMutex;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WorktreeLockTest {
  @TempDir Path root;
  private Path repo;
  private PausingGit program;
  private Git git;
  private Worktrees worktrees;
  private final List<Background> started = new ArrayList<>();

  private interface Work {
    void run() throws IOException;
  }

  private record Background(Thread thread, FutureTask<Boolean> result) {
    void awaitSuccess() {
      assertThat(result).succeedsWithin(TIMEOUT);
    }

    void awaitLockOrEnd() {
      await().atMost(TIMEOUT).until(() -> result.isDone() || waitsForLock());
    }

    private boolean waitsForLock() {
      return thread.getState() == Thread.State.TIMED_WAITING
          && Arrays.stream(thread.getStackTrace())
              .anyMatch(frame -> frame.getClassName().equals(FileMutex.class.getName()));
    }
  }

  private Background start(Work work) {
    var result =
        new FutureTask<>(
            () -> {
              work.run();
              return true;
            });
    started.add(new Background(Thread.ofPlatform().start(result), result));
    return started.getLast();
  }

  @BeforeEach
  void cloneARepository() throws IOException {
    root = root.toRealPath();
    program = new PausingGit(root.resolve("bin"));
    Git origin =
        new Git(Files.createDirectory(root.resolve("origin")), program.environment()).asRallish();
    origin.run("init", "-q", "-b", "main");
    origin.run("commit", "-q", "--allow-empty", "-m", "First");
    origin.in(root).run("clone", "-q", "origin", "repo");
    origin.run("commit", "-q", "--allow-empty", "-m", "Second");
    repo = root.resolve("repo");
    git = origin.in(repo);
    worktrees = new Worktrees(git, repo);
  }

  @AfterEach
  void finish() throws IOException, InterruptedException {
    program.resume();
    for (Background each : started) {
      assertThat(each.thread().join(TIMEOUT)).isTrue();
    }
  }

  private void addTask() throws IOException {
    worktrees.addDetached(worktrees.folder("task-1"), "HEAD");
  }

  private void addSession(Path checkout) throws IOException {
    var _ =
        Worktrees.addForSession(Repository.of(checkout, program.environment()).orElseThrow(), "s1");
  }

  private void fetch(String into) {
    new Remote(repo, program.environment()).fetch("refs/heads/main", "refs/test/" + into);
  }

  private void assertSessionWaitsForTask(Path checkout) throws IOException {
    program.pauseAt("worktree add");
    Background task = start(this::addTask);
    program.awaitPause();

    Background session = start(() -> addSession(checkout));
    session.awaitLockOrEnd();
    assertThat(checkout.resolve(".worktrees/s1")).doesNotExist();

    program.resume();
    task.awaitSuccess();
    session.awaitSuccess();
    assertThat(checkout.resolve(".worktrees/s1")).isDirectory();
  }

  @Test
  void aSessionsWorktreeWaitsForAnotherChange() throws IOException {
    assertSessionWaitsForTask(repo);
  }

  @Test
  void allCheckoutsOfARepositoryShareTheLock() throws IOException {
    git.run("worktree", "add", "-q", "../side");
    assertSessionWaitsForTask(root.resolve("side"));
  }

  @Test
  void aSlowFetchDoesNotDelayWorktrees() throws IOException {
    program.pauseAt(" fetch ");
    Background fetch = start(() -> fetch("a"));
    program.awaitPause();

    start(this::addTask).awaitSuccess();
    start(() -> addSession(repo)).awaitSuccess();

    program.resume();
    fetch.awaitSuccess();
  }

  /** A checkout uses the network in a partial clone, and with Git LFS. */
  @Test
  void aSlowCheckoutDoesNotDelayOtherWorktrees() throws IOException {
    program.pauseAt("--hard");
    Background task = start(this::addTask);
    program.awaitPause();

    start(() -> addSession(repo)).awaitSuccess();

    program.resume();
    task.awaitSuccess();
  }

  @Test
  void fetchesRunOneAtATime() throws IOException {
    program.pauseAt(" fetch ");
    Background first = start(() -> fetch("a"));
    program.awaitPause();

    Background second = start(() -> fetch("b"));
    second.awaitLockOrEnd();
    assertThat(program.commandsWith(" fetch ")).hasSize(1);

    program.resume();
    first.awaitSuccess();
    second.awaitSuccess();
  }

  @Test
  void aFetchThatFindsAHalfMadeWorktreeIsRepeatedAfterTheChange() throws IOException {
    program.pauseAt("worktree add");
    Background task = start(this::addTask);
    program.awaitPause();
    // As git leaves it for a moment: the file is made, and not yet written.
    Path half = Files.createDirectories(repo.resolve(".git/worktrees/half"));
    Files.writeString(half.resolve("gitdir"), root.resolve("half/.git") + "\n");
    Files.writeString(half.resolve("HEAD"), "0".repeat(40) + "\n");
    Files.writeString(half.resolve("commondir"), "");

    Background fetch = start(() -> fetch("a"));
    fetch.awaitLockOrEnd();
    assertThat(program.commandsWith(" fetch ")).hasSize(1);
    Files.move(half, root.resolve("gone"));
    program.resume();

    task.awaitSuccess();
    fetch.awaitSuccess();
    assertThat(program.commandsWith(" fetch ")).hasSize(2);
    assertThat(git.run("log", "-1", "--format=%s", "refs/test/a")).isEqualTo("Second");
  }

  @Test
  void aFetchThatFailsForAnotherReasonIsNotRepeated() throws IOException {
    git.run("remote", "set-url", "origin", root.resolve("missing").toString());

    assertThatThrownBy(() -> fetch("a")).isInstanceOf(Refusal.class);
    assertThat(program.commandsWith(" fetch ")).hasSize(1);
  }
}
