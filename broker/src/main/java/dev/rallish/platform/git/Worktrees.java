package dev.rallish.platform.git;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Refusal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Creates, resets and removes all of rallish's worktrees: those of sessions, forks, tasks, merges
 * and dispatches. Each change holds the {@link WorktreeLock}. Files are checked out after the lock
 * is released, because that can use the network, as in a partial clone or with Git LFS.
 */
public final class Worktrees {
  private static final String FOLDER = ".worktrees";
  private static final String PATH = "worktree ";
  private static final String BRANCH = "branch ";

  private final Git git;
  private final Path root;

  /**
   * The worktree of one session.
   *
   * @param folder the folder in it that matches the folder in which the session was started
   */
  public record SessionWorktree(Path top, Path folder, String branch) {}

  /** The worktrees are in {@code .worktrees} under the root. */
  public Worktrees(Git git, Path root) {
    this.git = git;
    this.root = root;
  }

  /** Where the worktree with this name is, or would be. */
  public static Path folderOf(Path root, String name) {
    return root.resolve(FOLDER).resolve(name);
  }

  /** The names in the folder of worktrees, whoever made them. */
  public static List<String> namesIn(Path root) {
    return List.of(requireNonNullElse(root.resolve(FOLDER).toFile().list(), new String[0]));
  }

  /** Whether this path, which is relative to a checkout, leads into the worktrees. */
  public static boolean leadsIntoWorktree(Path relative) {
    for (Path name : relative) {
      if (name.toString().equals(FOLDER)) {
        return true;
      }
    }
    return false;
  }

  /** The line for an ignore file that matches all worktrees. */
  public static String ignorePattern() {
    return "/" + FOLDER + "/";
  }

  public static void requireCommit(Repository repository) {
    if (repository.git().tryRun("rev-parse", "--verify", "-q", "HEAD").isEmpty()) {
      throw Refusal.invalid(
          repository.top() + " has no commit yet, and a worktree starts from one",
          "Commit something first.");
    }
  }

  /** Checks HEAD out on a new branch. It replaces no earlier worktree or branch. */
  public static SessionWorktree addForSession(Repository repository, String sessionId)
      throws IOException {
    requireCommit(repository);
    var worktrees = new Worktrees(repository.git().asRallish(), repository.top());
    Path top = worktrees.folder(sessionId);
    String branch = branchOf(sessionId);
    worktrees.register(top, false, "--no-track", "-b", branch, "HEAD");
    try {
      worktrees.checkOutFiles(top);
      Path folder = Files.createDirectories(top.resolve(repository.prefix())).toRealPath();
      return new SessionWorktree(top, folder, branch);
    } catch (IOException | RuntimeException e) {
      worktrees.remove(top);
      worktrees.deleteBranch(branch);
      throw e;
    }
  }

  /**
   * Removes a session's worktree and branch, with all work in them. What is already gone is
   * skipped, so this is safe to repeat.
   *
   * @param repo the folder in which the session was started
   */
  public static void discardForSession(Path repo, String sessionId, Map<String, String> environment)
      throws IOException {
    if (Files.isDirectory(repo)) {
      Repository.of(repo.toRealPath(), environment)
          .ifPresent(repository -> discardForSession(repository, sessionId));
    }
  }

  /**
   * Removes a session's worktree and branch, for a caller that has already found the repository.
   */
  public static void discardForSession(Repository repository, String sessionId) {
    var worktrees = new Worktrees(repository.git(), repository.top());
    Path top = worktrees.folder(sessionId);
    worktrees.remove(top);
    if (Files.exists(top.resolve(".git"))) {
      throw Refusal.failed(
          "git cannot remove the worktree " + top, "Check its files, and delete it yourself.");
    }
    worktrees.deleteBranch(branchOf(sessionId));
  }

  private static String branchOf(String sessionId) {
    return "rallish/" + sessionId;
  }

  public Path folder(String name) {
    return folderOf(root, name);
  }

  public List<String> names() {
    return namesIn(root);
  }

  /** If .git is deleted, the ceiling stops git from using the user's own checkout. */
  public Git gitIn(Path folder) {
    return git.in(folder).with("GIT_CEILING_DIRECTORIES", String.valueOf(folder.getParent()));
  }

  /** Whether the worktree exists, and git has finished checking it out. */
  public boolean isComplete(Path folder) {
    if (!Files.isRegularFile(folder.resolve(".git"))) {
      return false;
    }
    if (checkedOut(folder)) {
      return true;
    }
    // The repository may have been moved.
    tryUnderLock("worktree", "repair", folder.toString());
    return checkedOut(folder);
  }

  private boolean checkedOut(Path folder) {
    return gitIn(folder)
        .tryRun("rev-parse", "--absolute-git-dir")
        .filter(own -> Files.exists(Path.of(own, "index")))
        .isPresent();
  }

  /**
   * Replaces what a crash left of an earlier worktree. Git fails if the folder contains anything
   * else.
   */
  public void addOnBranch(Path folder, String branch) throws IOException {
    add(folder, branch);
  }

  /** Like {@link #addOnBranch}, with a detached HEAD. */
  public void addDetached(Path folder, String commit) throws IOException {
    add(folder, "--detach", commit);
  }

  /** Like {@link #addDetached}, for a caller that chooses which files to check out. */
  public void addWithoutFiles(Path folder, String commit) throws IOException {
    register(folder, true, "--detach", commit);
  }

  private void add(Path folder, String... what) throws IOException {
    register(folder, true, what);
    try {
      checkOutFiles(folder);
    } catch (RuntimeException e) {
      remove(folder);
      throw e;
    }
  }

  private void register(Path folder, boolean replace, String... what) throws IOException {
    createParent();
    if (Files.isSymbolicLink(folder)) {
      throw Refusal.invalid(folder + " is a link", "Remove it.");
    }
    if (replace) {
      remove(folder);
    }
    String[] args =
        Stream.concat(
                Stream.of("worktree", "add", "--quiet", "--no-checkout", folder.toString()),
                Arrays.stream(what))
            .toArray(String[]::new);
    var _ = WorktreeLock.hold(git, () -> git.run(args));
  }

  private void createParent() throws IOException {
    Path parent = root.resolve(FOLDER);
    if (Files.isSymbolicLink(parent)) {
      throw Refusal.invalid(
          parent + " is a link, so a worktree could be outside the repository",
          "Remove the link, or work in the folder itself.");
    }
    // The folder ignores itself, so git status stays clean and none of the user's files is edited.
    // A draft would show in git status, so this is written in place, and again if it is empty.
    Path ignore = Files.createDirectories(parent).resolve(".gitignore");
    if (Files.notExists(ignore, LinkOption.NOFOLLOW_LINKS)
        || (Files.isRegularFile(ignore, LinkOption.NOFOLLOW_LINKS) && Files.size(ignore) == 0)) {
      Files.writeString(ignore, "*\n");
    }
  }

  /** The command that git itself runs for a new worktree. It writes the index last. */
  private void checkOutFiles(Path folder) {
    // Both are set, so that no variable or setting can redirect this to the user's checkout.
    gitIn(folder)
        .with("GIT_DIR", folder.resolve(".git").toString())
        .with("GIT_WORK_TREE", folder.toString())
        .run("reset", "--quiet", "--hard", "--no-recurse-submodules");
  }

  /** Makes a worktree contain exactly this commit, on no branch. Ignored files stay. */
  public void reset(Path folder, String commit) {
    // A test may have left it on a branch, which the reset would move.
    gitIn(folder).run("update-ref", "--no-deref", "HEAD", commit);
    checkOutFiles(folder);
    gitIn(folder).run("clean", "--quiet", "-ffd");
  }

  /** Removes a worktree with all its files. It does nothing if the folder is not a worktree. */
  public void remove(Path folder) {
    tryUnderLock("worktree", "remove", "--force", "--force", folder.toString());
  }

  /** Deletes a branch, unless it is missing or some worktree has it checked out. */
  public void deleteBranch(String branch) {
    tryUnderLock("branch", "-D", "--", branch);
  }

  private void tryUnderLock(String... args) {
    var _ = WorktreeLock.hold(git, () -> git.tryRun(args));
  }

  /** The checkout that has this ref checked out. */
  public Optional<Path> checkoutOf(String ref) {
    String folder = "";
    String list = WorktreeLock.hold(git, () -> git.run("worktree", "list", "--porcelain"));
    for (String line : list.lines().toList()) {
      if (line.startsWith(PATH)) {
        folder = line.substring(PATH.length());
      } else if (line.equals(BRANCH + ref)) {
        return Optional.of(Path.of(folder));
      }
    }
    return Optional.empty();
  }
}
