package dev.rallish.platform.git;

import dev.rallish.contract.Refusal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;

/**
 * A session's own checkout, under the repository's {@code .worktrees}.
 *
 * @param folder the place in it that matches the repository's folder
 */
public record Worktree(Repository repository, Path top, Path folder, String branch) {

  /** Checks HEAD out on a new branch. */
  public static Worktree add(Repository repository, String sessionId) throws IOException {
    requireCommit(repository);
    Path top = folderIn(repository.top()).resolve(sessionId);
    String branch = "rallish/" + sessionId;
    repository
        .git()
        .asRallish()
        .run("worktree", "add", "--quiet", "--no-track", "-b", branch, top.toString(), "HEAD");
    return new Worktree(
        repository,
        top,
        Files.createDirectories(top.resolve(repository.prefix())).toRealPath(),
        branch);
  }

  public static void requireCommit(Repository repository) {
    if (repository.git().ask("rev-parse", "--verify", "-q", "HEAD").isEmpty()) {
      throw Refusal.invalid(
          repository.top() + " has no commit yet, and a worktree starts from one",
          "Commit something first.");
    }
  }

  /** Makes the folder that holds a checkout's worktrees. */
  static Path folderIn(Path top) throws IOException {
    if (Files.isSymbolicLink(top.resolve(".worktrees"))) {
      throw Refusal.invalid(
          top.resolve(".worktrees") + " is a link, so a worktree could lie outside the repository",
          "Remove the link, or work in the folder itself.");
    }
    Path worktrees = Files.createDirectories(top.resolve(".worktrees"));
    // The folder ignores itself, so git status stays clean and none of the user's files is edited.
    if (Files.notExists(worktrees.resolve(".gitignore"), LinkOption.NOFOLLOW_LINKS)) {
      Files.writeString(worktrees.resolve(".gitignore"), "*\n");
    }
    return worktrees;
  }

  /** Takes back a worktree in which no session has worked. */
  public void discard() {
    repository.git().run("worktree", "remove", "--force", top.toString());
    repository.git().run("branch", "-D", branch);
  }
}
