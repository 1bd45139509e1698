package dev.rallish.git;

import dev.rallish.contract.Refusal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.Stream;

/** Adds and removes rallish's worktrees in one repository, one at a time, as git needs it. */
final class Worktrees {
  private static final String PATH = "worktree ";
  private static final String BRANCH = "branch ";

  private final Git git;
  private final Path root;

  /** The worktrees lie in {@code .worktrees} under the root. */
  Worktrees(Git git, Path root) {
    this.git = git;
    this.root = root;
  }

  Path folder(String name) {
    return root.resolve(".worktrees").resolve(name);
  }

  /** Without the ceiling, a deleted .git would have git go on to the user's own checkout. */
  Git gitIn(Path folder) {
    return git.in(folder).with("GIT_CEILING_DIRECTORIES", String.valueOf(folder.getParent()));
  }

  /** Whether it is there, and git has finished checking it out. */
  boolean whole(Path folder) {
    if (!Files.isRegularFile(folder.resolve(".git"))) {
      return false;
    }
    if (checkedOut(folder)) {
      return true;
    }
    // The repository may have been moved.
    var _ = git.ask("worktree", "repair", folder.toString());
    return checkedOut(folder);
  }

  private boolean checkedOut(Path folder) {
    return gitIn(folder)
        .ask("rev-parse", "--absolute-git-dir")
        .filter(own -> Files.exists(Path.of(own, "index")))
        .isPresent();
  }

  /** What a crash left of an earlier one is replaced. Anything else in the folder stops git. */
  synchronized void add(Path folder, String... what) throws IOException {
    Worktree.folderIn(root);
    if (Files.isSymbolicLink(folder)) {
      throw Refusal.invalid(folder + " is a link", "Remove it.");
    }
    remove(folder);
    git.run(
        Stream.concat(
                Stream.of("worktree", "add", "--quiet", folder.toString()), Arrays.stream(what))
            .toArray(String[]::new));
  }

  synchronized void remove(Path folder) {
    var _ = git.ask("worktree", "remove", "--force", "--force", folder.toString());
  }

  /** The checkout that has this ref checked out. */
  synchronized Optional<Path> holding(String ref) {
    String folder = "";
    for (String line : git.run("worktree", "list", "--porcelain").lines().toList()) {
      if (line.startsWith(PATH)) {
        folder = line.substring(PATH.length());
      } else if (line.equals(BRANCH + ref)) {
        return Optional.of(Path.of(folder));
      }
    }
    return Optional.empty();
  }
}
