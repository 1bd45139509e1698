package dev.rallish.jobs.checkout;

import dev.rallish.platform.git.Checkpoints;
import dev.rallish.platform.git.Commits;
import dev.rallish.platform.git.Git;
import dev.rallish.platform.git.Jottings;
import dev.rallish.platform.git.Memory;
import dev.rallish.platform.git.Merge;
import dev.rallish.platform.git.PrivateIndex;
import dev.rallish.platform.git.Repository;
import dev.rallish.platform.git.Unsaved;
import dev.rallish.platform.git.Worktrees;
import dev.rallish.platform.workspace.Exclusions;
import dev.rallish.platform.workspace.Fingerprints;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** One task's worktree and branch. They outlast its sessions, until its work is merged. */
public final class TaskCheckout {
  static final String PREFIX = "task-";
  private static final String MARKERS =
      "^(<<<<<<< HEAD|>>>>>>> " + Integration.REF + ")(:.*)?[[:space:]]*$";

  private static final String STRAYS = "strays";
  private static final String BEFORE_SET_UP = "before-set-up";
  private static final String CONFLICTS = "unmarked-conflicts";
  private static final String KEPT = "kept";

  private final Git main;
  private final Git git;
  private final Worktrees worktrees;
  private final Exclusions exclusions;
  private final Path folder;
  private final String branch;
  private final String ref;

  /** What it builds on: the integration branch, or for a dispatch its base. */
  private final String upstream;

  TaskCheckout(Git main, Worktrees worktrees, String taskId, Exclusions exclusions) {
    this(
        main,
        worktrees,
        PREFIX + taskId,
        "rallish/" + PREFIX + taskId,
        Integration.REF,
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

  /** Makes it, from the integration branch, unless it is there. Returns whether it was. */
  public boolean open() throws IOException {
    if (worktrees.whole(folder)) {
      // Left by a git that was killed with the last daemon.
      Files.deleteIfExists(own().resolve("index.lock"));
      endSetUp();
      return true;
    }
    if (Merge.commit(main, ref).isEmpty()) {
      main.run("update-ref", ref, upstream, "");
    }
    worktrees.addOnBranch(folder, branch);
    // The first look notes which secret-looking files are tracked, before an agent can stage one.
    tree(Map.of());
    return false;
  }

  private Path own() {
    return Path.of(git.run("rev-parse", "--absolute-git-dir"));
  }

  /** The files as a session would see them now. */
  public String tree(Map<String, String> artifacts) {
    Path own = own();
    var repository =
        new Repository(git, folder, "", own.resolve("index"), own.resolve("../..").normalize());
    return new Checkpoints(repository, "", own, exclusions, new Memory()).tree(artifacts);
  }

  /** The files that git neither tracks nor ignores. */
  private Set<String> untracked() {
    return new HashSet<>(git.fields("ls-files", "-z", "--others", "--exclude-standard"));
  }

  private Jottings jottings(String name) {
    return new Jottings(folder, own().resolve(name));
  }

  /** The files that appear from here to {@link #endSetUp} are not the task's work. */
  public void beginSetUp() throws IOException {
    jottings(BEFORE_SET_UP).add(untracked());
  }

  /** None of those is committed for as long as it stays as it is. */
  public void endSetUp() throws IOException {
    Jottings before = jottings(BEFORE_SET_UP);
    if (before.exist()) {
      Set<String> made = untracked();
      made.removeAll(before.read().keySet());
      jottings(STRAYS).add(made);
      before.clear();
    }
  }

  /** Deletes what test runs have made, which the next session would take for work. */
  public void sweep(Map<String, String> artifacts) throws IOException {
    for (String path : untracked()) {
      if (Fingerprints.isArtifact(artifacts, folder, path)) {
        Files.deleteIfExists(folder.resolve(path));
      }
    }
  }

  /**
   * Commits a session's tree, which concludes a merge that is under way. Returns the branch's tip.
   */
  public String commit(String tree, String message) {
    String head = git.run("rev-parse", ref);
    Optional<String> merging =
        Merge.commit(git, "MERGE_HEAD").filter(other -> !Merge.contains(git, head, other));
    String whole = committable(Unsaved.storedPartOf(tree), base());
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
    return Merge.commit(git, "MERGE_HEAD")
        .filter(other -> Merge.contains(git, upstream, other))
        .orElseGet(() -> git.run("merge-base", ref, upstream));
  }

  /** What trees leave out, such as the board, stays as the base has it. */
  private String committable(String tree, String base) {
    Set<String> strays = jottings(STRAYS).unchanged();
    var entries = new ArrayList<String>();
    List<String> fields = git.fields("diff-tree", "-r", "-z", "--no-renames", tree, base);
    for (int i = 0; i < fields.size(); i += 2) {
      // ":MODE MODE ID ID STATUS"
      String[] row = fields.get(i).substring(1).split(" ", -1);
      String path = fields.get(i + 1);
      boolean leftOut =
          Exclusions.isRecord(path)
              || (Exclusions.looksSecret(path) && Files.exists(folder.resolve(path)));
      if (row[4].equals("A") ? leftOut : row[4].equals("D") && strays.contains(path)) {
        entries.add(row[1] + " " + row[3] + "\t" + path);
      }
    }
    return entries.isEmpty() ? tree : rewritten(tree, entries);
  }

  /** The base as a session's tree, against which the task's whole work shows. */
  public String baseTree() {
    String base = base();
    return rewritten(
        base,
        git.fields("ls-tree", "-rz", "--name-only", base).stream()
            .filter(Exclusions::isRecord)
            .map(path -> "0 " + "0".repeat(base.length()) + "\t" + path)
            .toList());
  }

  private String rewritten(String tree, List<String> entries) {
    try (var index = PrivateIndex.in(own(), git)) {
      index.git().run("read-tree", tree);
      index.put(entries);
      return index.git().run("write-tree");
    }
  }

  /** Merges the integration branch in, and returns the paths that are left in conflict. */
  public List<String> catchUp() throws IOException {
    jottings(CONFLICTS).clear();
    List<String> conflicts = Merge.into(git, upstream, "Merge " + Integration.BRANCH, true);
    var unmarked = new ArrayList<String>();
    for (String path : conflicts) {
      if (Files.exists(folder.resolve(path), LinkOption.NOFOLLOW_LINKS)
          && git.ask("--literal-pathspecs", "grep", "-qIE", MARKERS, "--", path).isEmpty()) {
        unmarked.add(path);
      }
    }
    if (!unmarked.isEmpty()) {
      jottings(CONFLICTS).add(unmarked);
    }
    return conflicts;
  }

  /**
   * The files whose conflict left no marks, as a binary or a deleted one's, and that nobody has
   * touched.
   */
  public List<String> undecided() {
    return jottings(CONFLICTS).unchanged().stream().sorted().toList();
  }

  /** Whether the branch holds anything that the integration branch does not. */
  public boolean ahead() {
    return !Merge.contains(main, upstream, ref);
  }

  /** The files in which the branch still has the marks of a conflict that it was given. */
  public List<String> unresolved() {
    String base = base();
    return git.run("rev-list", "--merges", base + ".." + ref).isEmpty()
        ? List.of()
        : git.fields(
            "diff-tree", "-r", "-z", "--name-only", "--diff-filter=d", "-G" + MARKERS, base, ref);
  }

  /**
   * The files that no commit has, less those that the set-up, a test run or a CLI made.
   *
   * @param ignored whether those that git ignores count
   */
  public List<String> unsaved(Map<String, String> artifacts, boolean ignored) {
    Set<String> strays = jottings(STRAYS).unchanged();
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
                !strays.contains(path)
                    && !Fingerprints.isArtifact(artifacts, folder, path)
                    && !exclusions.cover(folder, path, folder.resolve(path).toFile().length()))
        .toList();
  }

  /** Has {@link #removeIfMerged} leave it alone from now on. */
  public void keep() throws IOException {
    jottings(KEPT).add(List.of());
  }

  /** Removes it with its branch, if it holds nothing that the integration branch does not. */
  public void removeIfMerged(Map<String, String> artifacts) {
    if (worktrees.whole(folder)
        && !jottings(KEPT).exist()
        && !ahead()
        && Merge.contains(git, upstream, "HEAD")
        && unsaved(artifacts, false).isEmpty()) {
      worktrees.remove(folder);
      worktrees.deleteBranch(branch);
    }
  }

  /** Whether its files are still this tree of a session, less what that session's tests made. */
  public boolean isAsLeft(String tree, Map<String, String> artifacts) {
    return Unsaved.storedPartOf(tree(artifacts)).equals(Unsaved.storedPartOf(tree));
  }
}
