package dev.rallish.jobs.checkout;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.git.Checkpoints;
import dev.rallish.platform.git.Commits;
import dev.rallish.platform.git.Git;
import dev.rallish.platform.git.IndexCache;
import dev.rallish.platform.git.Merge;
import dev.rallish.platform.git.PrivateIndex;
import dev.rallish.platform.git.Repository;
import dev.rallish.platform.git.SavedFingerprints;
import dev.rallish.platform.git.UnstoredFiles;
import dev.rallish.platform.git.Worktrees;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.workspace.Exclusions;
import dev.rallish.platform.workspace.Fingerprints;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** One task's worktree and branch. They are kept between sessions, until the work is merged. */
public final class TaskCheckout {
  static final String PREFIX = "task-";
  private static final String MARKERS =
      "^(<<<<<<< HEAD|>>>>>>> " + IntegrationBranch.REF + ")(:.*)?[[:space:]]*$";

  private static final String SET_UP_FILES = "strays";
  private static final String BEFORE_SET_UP = "before-set-up";
  private static final String CONFLICTS = "unmarked-conflicts";
  private static final String KEPT = "kept";
  static final String SYMLINK_MODE = "120000";

  private final Git main;
  private final Git git;
  private final Worktrees worktrees;
  private final Exclusions exclusions;
  private final Path folder;
  private final String branch;
  private final String ref;

  /** The ref that the work builds on: the integration branch, or the base of a dispatch. */
  private final String upstream;

  TaskCheckout(Git main, Worktrees worktrees, String taskId, Exclusions exclusions) {
    this(
        main,
        worktrees,
        PREFIX + taskId,
        "rallish/" + PREFIX + taskId,
        IntegrationBranch.REF,
        exclusions);
  }

  TaskCheckout(
      Git main,
      Worktrees worktrees,
      String name,
      String branch,
      String upstream,
      Exclusions exclusions) {
    this.upstream = upstream;
    this.main = main;
    this.worktrees = worktrees;
    this.exclusions = exclusions;
    this.folder = worktrees.folder(name);
    this.git = worktrees.gitIn(folder);
    this.branch = branch;
    this.ref = "refs/heads/" + branch;
  }

  public Path folder() {
    return folder;
  }

  public String branch() {
    return branch;
  }

  /** Creates the worktree from the upstream ref if it is missing. Returns whether it existed. */
  public boolean open() throws IOException {
    if (worktrees.isComplete(folder)) {
      // Left by a git that was killed with the last daemon.
      Files.deleteIfExists(gitDir().resolve("index.lock"));
      endSetUp();
      return true;
    }
    if (Merge.resolveCommit(main, ref).isEmpty()) {
      main.run("update-ref", ref, upstream, "");
    }
    worktrees.addOnBranch(folder, branch);
    // The first snapshot records which secret-looking files are tracked, before an agent can stage
    // one.
    tree(Map.of());
    return false;
  }

  private Path gitDir() {
    return Path.of(git.run("rev-parse", "--absolute-git-dir"));
  }

  /** The files as a session would see them now. */
  public String tree(Map<String, String> artifacts) {
    Path own = gitDir();
    var repository =
        new Repository(git, folder, "", own.resolve("index"), own.resolve("../..").normalize());
    return new Checkpoints(repository, "", own, exclusions, new IndexCache()).tree(artifacts);
  }

  /** The files that git neither tracks nor ignores. */
  private Set<String> untracked() {
    return new HashSet<>(git.fields("ls-files", "-z", "--others", "--exclude-standard"));
  }

  private SavedFingerprints savedPaths(String name) {
    return new SavedFingerprints(folder, gitDir().resolve(name));
  }

  /** Files that appear between this call and {@link #endSetUp} are not the task's work. */
  public void beginSetUp() throws IOException {
    savedPaths(BEFORE_SET_UP).add(untracked());
  }

  /** Records the files that the set-up created. They are not committed unless they change. */
  public void endSetUp() throws IOException {
    SavedFingerprints before = savedPaths(BEFORE_SET_UP);
    if (before.exists()) {
      Set<String> made = untracked();
      made.removeAll(before.read().keySet());
      savedPaths(SET_UP_FILES).add(made);
      before.clear();
    }
  }

  /**
   * Deletes the files that test runs created, so that the next session does not treat them as work.
   */
  public void deleteArtifacts(Map<String, String> artifacts) throws IOException {
    for (String path : untracked()) {
      if (Fingerprints.isArtifact(artifacts, folder, path)) {
        Files.deleteIfExists(folder.resolve(path));
      }
    }
  }

  /**
   * Commits a session's tree, and so completes any merge that is under way. Returns the branch's
   * tip.
   */
  public String commit(String tree, String message) {
    String head = git.run("rev-parse", ref);
    Optional<String> merging =
        Merge.resolveCommit(git, "MERGE_HEAD").filter(other -> !Merge.contains(git, head, other));
    String whole = committable(UnstoredFiles.storedPartOf(tree), base());
    String commit = head;
    if (merging.isPresent() || !whole.equals(git.run("rev-parse", head + "^{tree}"))) {
      List<String> parents = Stream.concat(Stream.of(head), merging.stream()).toList();
      commit = Commits.create(git, whole, parents, message);
      git.run("update-ref", ref, commit, head);
    }
    git.run("symbolic-ref", "HEAD", ref);
    git.run("reset", "--quiet");
    return commit;
  }

  /** The latest commit of the integration branch that the files build on. */
  private String base() {
    return Merge.resolveCommit(git, "MERGE_HEAD")
        .filter(other -> Merge.contains(git, upstream, other))
        .orElseGet(() -> git.run("merge-base", ref, upstream));
  }

  /**
   * Files that session trees leave out, such as the board, keep their content from the base. So
   * does a new link out of the worktree: merged into the checkout, it could replace the very folder
   * that it points to.
   */
  private String committable(String tree, String base) {
    Set<String> setUpFiles = savedPaths(SET_UP_FILES).unchanged();
    var entries = new ArrayList<String>();
    List<String> fields = git.fields("diff-tree", "-r", "-z", "--no-renames", tree, base);
    for (int i = 0; i < fields.size(); i += 2) {
      // ":MODE MODE ID ID STATUS"
      String[] row = fields.get(i).substring(1).split(" ", -1);
      String path = fields.get(i + 1);
      boolean leftOut =
          Exclusions.isBookkeepingFile(path)
              || (Exclusions.looksSecret(path) && Files.exists(folder.resolve(path)));
      boolean leadsOut =
          row[0].equals(SYMLINK_MODE) && leadsOut(path, git.run("cat-file", "blob", row[2]));
      if (leadsOut
          || (row[4].equals("A") ? leftOut : row[4].equals("D") && setUpFiles.contains(path))) {
        entries.add(row[1] + " " + row[3] + "\t" + path);
      }
    }
    return entries.isEmpty() ? tree : rewritten(tree, entries);
  }

  /** Follows the target name by name, as the system does, since it may pass through other links. */
  private boolean leadsOut(String link, String target) {
    try {
      Path top = folder.toRealPath();
      Path at = requireNonNull(top.resolve(link).getParent());
      for (Path name : Path.of(target)) {
        at = at.resolve(name);
        at = Files.exists(at) ? at.toRealPath() : at.normalize();
        if (!at.startsWith(top)) {
          return true;
        }
      }
      return Path.of(target).isAbsolute();
    } catch (IOException | InvalidPathException e) {
      return true;
    }
  }

  /** The submodules and nested repositories that contain work, which no commit here can carry. */
  public List<String> repositoriesWithWork(Map<String, String> artifacts) {
    String start = git.tryRun("merge-base", "HEAD", upstream).orElse("HEAD");
    Set<String> untracked = untracked();
    untracked.removeAll(savedPaths(SET_UP_FILES).read().keySet());
    return new NestedRepositories(git, folder, artifacts).withWork(start, untracked);
  }

  /**
   * Refuses if a commit would leave some of the work out.
   *
   * @throws Refusal that names the folders, and how a person can fix this
   */
  public void requireAllWorkCommittable(Map<String, String> artifacts) {
    List<String> paths = repositoriesWithWork(artifacts);
    if (!paths.isEmpty()) {
      throw Refusal.invalid(
          "there is work in a submodule or a nested repository, which a commit cannot contain: "
              + Clip.line(String.join(", ", paths), 300),
          "It is kept in "
              + folder
              + ". Push a submodule's commits, or delete a nested repository's .git folder, and then run the work again.");
    }
  }

  /** The base in the form of a session's tree. A diff against it shows all of the task's work. */
  public String baseTree() {
    String base = base();
    return rewritten(
        base,
        git.fields("ls-tree", "-rz", "--name-only", base).stream()
            .filter(Exclusions::isBookkeepingFile)
            .map(path -> "0 " + "0".repeat(base.length()) + "\t" + path)
            .toList());
  }

  private String rewritten(String tree, List<String> entries) {
    try (var index = PrivateIndex.in(gitDir(), git)) {
      index.git().run("read-tree", tree);
      index.put(entries);
      return index.git().run("write-tree");
    }
  }

  /** Merges the integration branch in, and returns the paths that are left in conflict. */
  public List<String> mergeUpstream() throws IOException {
    savedPaths(CONFLICTS).clear();
    List<String> conflicts = Merge.into(git, upstream, "Merge " + IntegrationBranch.BRANCH, true);
    var unmarked = new ArrayList<String>();
    for (String path : conflicts) {
      if (Files.exists(folder.resolve(path), LinkOption.NOFOLLOW_LINKS)
          && git.tryRun("--literal-pathspecs", "grep", "-qIE", MARKERS, "--", path).isEmpty()) {
        unmarked.add(path);
      }
    }
    if (!unmarked.isEmpty()) {
      savedPaths(CONFLICTS).add(unmarked);
    }
    return conflicts;
  }

  /**
   * The files in conflict that have no conflict markers, such as binary or deleted files, and that
   * nobody has changed since the merge.
   */
  public List<String> unmarkedConflicts() {
    return savedPaths(CONFLICTS).unchanged().stream().sorted().toList();
  }

  /** Whether the branch contains a commit that the integration branch does not. */
  public boolean isAhead() {
    return !Merge.contains(main, upstream, ref);
  }

  /**
   * The files on the branch that still contain conflict markers from a merge of the upstream ref.
   */
  public List<String> filesWithConflictMarkers() {
    String base = base();
    return git.run("rev-list", "--merges", base + ".." + ref).isEmpty()
        ? List.of()
        : git.fields(
            "diff-tree", "-r", "-z", "--name-only", "--diff-filter=d", "-G" + MARKERS, base, ref);
  }

  /**
   * The uncommitted files, except those that the set-up, a test run or a CLI created.
   *
   * @param ignored whether to include the files that git ignores
   */
  public List<String> uncommittedFiles(Map<String, String> artifacts, boolean ignored) {
    Set<String> setUpFiles = savedPaths(SET_UP_FILES).unchanged();
    return git
        .fields(
            "status",
            "--porcelain",
            "-z",
            "--no-renames",
            "-uall",
            "--ignore-submodules=none",
            ignored ? "--ignored=matching" : "--ignored=no")
        .stream()
        .map(entry -> entry.substring("XY ".length()))
        .filter(
            path ->
                !setUpFiles.contains(path)
                    && !Fingerprints.isArtifact(artifacts, folder, path)
                    && !exclusions.excludes(folder, path, folder.resolve(path).toFile().length()))
        .toList();
  }

  /** Marks the worktree so that {@link #removeIfMerged} never removes it. */
  public void keep() throws IOException {
    savedPaths(KEPT).add(List.of());
  }

  /** Removes the worktree and its branch, if the integration branch contains all of their work. */
  public void removeIfMerged(Map<String, String> artifacts) {
    if (worktrees.isComplete(folder)
        && !savedPaths(KEPT).exists()
        && !isAhead()
        && Merge.contains(git, upstream, "HEAD")
        && uncommittedFiles(artifacts, false).isEmpty()
        && repositoriesWithWork(artifacts).isEmpty()) {
      worktrees.remove(folder);
      worktrees.deleteBranch(branch);
    }
  }

  /** Whether the files still match a session's tree, apart from those that its tests created. */
  public boolean matchesTree(String tree, Map<String, String> artifacts) {
    return UnstoredFiles.storedPartOf(tree(artifacts)).equals(UnstoredFiles.storedPartOf(tree));
  }
}
