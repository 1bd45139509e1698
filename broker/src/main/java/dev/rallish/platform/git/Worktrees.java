package dev.rallish.platform.git;

import dev.rallish.contract.Refusal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Adds and removes rallish's worktrees in one repository, one at a time, as git needs it. */
public final class Worktrees {
  private static final String PATH = "worktree ";
  private static final String BRANCH = "branch ";

  /** A run and a dispatch may work in one repository at once. */
  private static final Map<Path, Object> LOCKS = new ConcurrentHashMap<>();

  private final Object lock;
  private final Git git;
  private final Path root;

  /** The worktrees lie in {@code .worktrees} under the root. */
  public Worktrees(Git git, Path root) {
    this.git = git;
    this.root = root;
    this.lock = LOCKS.computeIfAbsent(root, _ -> new Object());
  }

  public Path folder(String name) {
    return root.resolve(".worktrees").resolve(name);
  }

  /** Without the ceiling, a deleted .git would have git go on to the user's own checkout. */
  public Git gitIn(Path folder) {
    return git.in(folder).with("GIT_CEILING_DIRECTORIES", String.valueOf(folder.getParent()));
  }

  /** Whether it is there, and git has finished checking it out. */
  public boolean whole(Path folder) {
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
  public void add(Path folder, String... what) throws IOException {
    Worktree.folderIn(root);
    if (Files.isSymbolicLink(folder)) {
      throw Refusal.invalid(folder + " is a link", "Remove it.");
    }
    synchronized (lock) {
      remove(folder);
      git.run(
          Stream.concat(
                  Stream.of("worktree", "add", "--quiet", folder.toString()), Arrays.stream(what))
              .toArray(String[]::new));
    }
  }

  public void remove(Path folder) {
    synchronized (lock) {
      var _ = git.ask("worktree", "remove", "--force", "--force", folder.toString());
    }
  }

  /** For other work that reads every worktree's files, as a fetch does. */
  public <T> T undisturbed(Supplier<T> work) {
    synchronized (lock) {
      return work.get();
    }
  }

  /** The checkout that has this ref checked out. */
  public Optional<Path> holding(String ref) {
    String folder = "";
    for (String line :
        undisturbed(() -> git.run("worktree", "list", "--porcelain")).lines().toList()) {
      if (line.startsWith(PATH)) {
        folder = line.substring(PATH.length());
      } else if (line.equals(BRANCH + ref)) {
        return Optional.of(Path.of(folder));
      }
    }
    return Optional.empty();
  }
}
