package dev.rallish.jobs.checkout;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.git.Git;
import dev.rallish.platform.git.Merge;
import dev.rallish.platform.git.Remote;
import dev.rallish.platform.git.Worktrees;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import dev.rallish.platform.workspace.Exclusions;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The worktree of one issue or pull request, with its branch and the refs that it was fetched into.
 */
public final class DispatchCheckout {
  private static final Pattern NAME = Pattern.compile("rally-(pr-)?[1-9]\\d{0,8}");

  /** Files that an agent CLI may obey or run: all hidden files, and its known instruction files. */
  private static final Pattern SETTINGS =
      Pattern.compile(
          "(?is)(.*/)?(\\..*|(claude|agents?|gemini|kimi|context|copilot-instructions)(\\.[^/]*)?\\.md|opencode\\.jsonc?)");

  private final Remote origin;
  private final Git main;
  private final Git git;
  private final Worktrees worktrees;
  private final Exclusions exclusions;
  private final String name;
  private final Path folder;

  public DispatchCheckout(Path root, Remote origin, String name, Exclusions exclusions) {
    this.origin = origin;
    this.main = origin.git();
    this.worktrees = new Worktrees(main, root);
    this.exclusions = exclusions;
    this.name = name;
    this.folder = worktrees.folder(name);
    this.git = worktrees.gitIn(folder);
  }

  public static boolean validName(String name) {
    return NAME.matcher(name).matches();
  }

  /** The names of the repository's dispatch worktrees, no matter who created them. */
  public static List<String> namesIn(Path root) {
    return Worktrees.namesIn(root).stream().filter(DispatchCheckout::validName).toList();
  }

  public Path folder() {
    return folder;
  }

  public boolean exists() {
    return worktrees.isComplete(folder);
  }

  private String ref(String what) {
    return "refs/rallish-dispatch/" + name + "/" + what;
  }

  /**
   * Fetches the base branch from origin. If origin does not have it, the user's local branch is
   * used, unless {@code mustBeOnOrigin} is set.
   */
  public void fetchBase(String branch, boolean mustBeOnOrigin) {
    boolean valid =
        !branch.startsWith("-")
            && main.tryRun("check-ref-format", "refs/heads/" + branch).isPresent();
    if (valid && origin.branches(branch).contains(branch)) {
      origin.fetch("refs/heads/" + branch, ref("base"));
    } else if (valid
        && !mustBeOnOrigin
        && Merge.resolveCommit(main, "refs/heads/" + branch).isPresent()) {
      main.run("update-ref", ref("base"), "refs/heads/" + branch);
    } else {
      throw new Refusal(
          Refusal.Kind.NOT_FOUND,
          "origin has no branch \"" + Clip.line(branch, 100) + "\"",
          "Push it first, or name another with --base.");
    }
  }

  /**
   * The issue's existing branches, local or on origin, including those named after an older title.
   */
  public List<String> branchesOf(int issue) {
    String pattern = "rally/" + issue + "-*";
    return Stream.concat(
            main.run("for-each-ref", "--format=%(refname:lstrip=2)", "refs/heads/" + pattern)
                .lines(),
            origin.branches(pattern).stream())
        .distinct()
        .toList();
  }

  public boolean hasBranch(String branch) {
    return Merge.resolveCommit(main, "refs/heads/" + branch).isPresent();
  }

  /**
   * Checks the branch out. A new branch starts from origin's copy, or else from the base. If the
   * worktree is clean, commits that were pushed to the branch are merged in.
   */
  public void open(String branch) throws IOException {
    boolean onOrigin = origin.branches(branch).contains(branch);
    if (onOrigin) {
      origin.fetch("refs/heads/" + branch, ref("head"));
    }
    if (!hasBranch(branch)) {
      main.run("update-ref", "refs/heads/" + branch, ref(onOrigin ? "head" : "base"), "");
    }
    if (!exists()) {
      requireEmptyFolder();
      Optional<Path> holder =
          worktrees.checkoutOf("refs/heads/" + branch).filter(other -> !other.equals(folder));
      if (holder.isPresent()) {
        throw Refusal.notNow(
            branch + " is checked out in " + holder.get(),
            "Switch that checkout to another branch.");
      }
    }
    var _ = taskCheckout(branch).open();
    requireOnBranch(branch);
    if (onOrigin && changes(Map.of()).isEmpty() && Merge.contains(git, ref("head"), "HEAD")) {
      var _ = Merge.into(git, ref("head"), "Take in what was pushed", true);
    }
  }

  private void requireEmptyFolder() {
    if (requireNonNullElse(folder.toFile().list(), new String[0]).length
        > (Files.exists(folder.resolve(".git")) ? 1 : 0)) {
      throw Refusal.notNow(
          folder + " contains files, but is not a worktree of this repository", "Move it away.");
    }
  }

  private void requireOnBranch(String branch) {
    if (!git.tryRun("symbolic-ref", "-q", "HEAD").equals(Optional.of("refs/heads/" + branch))) {
      throw Refusal.notNow(
          folder + " is no longer on " + branch,
          "Run git switch " + branch + " there, and dispatch again.");
    }
  }

  /** The branch's files as sessions see them. */
  public TaskCheckout taskCheckout(String branch) {
    return new TaskCheckout(main, worktrees, name, branch, ref("base"), exclusions);
  }

  /** Commits a session's tree, and returns the branch's tip. */
  public String commit(String branch, String tree, String message) {
    requireOnBranch(branch);

    return taskCheckout(branch).commit(tree, message);
  }

  /** Fetches a pull request's head, even from a fork, and returns its commit. */
  public String fetchPull(int number) {
    Merge.resolveCommit(main, ref("head"))
        .ifPresent(earlier -> main.run("update-ref", ref("earlier"), earlier));
    origin.fetch("refs/pull/" + number + "/head", ref("head"));
    return main.run("rev-parse", ref("head"));
  }

  /**
   * Checks out the fetched head as a detached HEAD.
   *
   * @param withoutSettings whether to leave out symbolic links and all files that a CLI may read as
   *     settings
   */
  public void openPull(boolean withoutSettings, Map<String, String> artifacts) throws IOException {
    Optional<String> unsaved = exists() ? unsavedWork(artifacts, null) : Optional.empty();
    if (unsaved.isPresent()) {
      throw Refusal.notNow(
          folder + " has " + unsaved.get(),
          "Save that work elsewhere, or discard it with: rallish dispatch clean "
              + name
              + " --force");
    }
    if (!exists()) {
      requireEmptyFolder();
    }
    worktrees.addWithoutFiles(folder, ref("head"));
    git.run("read-tree", "HEAD");
    var shown = new ArrayList<String>();
    var hidden = new ArrayList<String>();
    for (String entry : git.fields("ls-files", "-z", "--stage")) {
      String path = entry.substring(entry.indexOf('\t') + 1);
      (withoutSettings
                  && (entry.startsWith(TaskCheckout.SYMLINK_MODE)
                      || SETTINGS.matcher(path).matches())
              ? hidden
              : shown)
          .add(path);
    }
    git.forPaths(hidden, "update-index", "-z", "--skip-worktree", "--stdin");
    git.forPaths(shown, "checkout-index", "-z", "-u", "--stdin");
  }

  /**
   * Writes the pull request's diff. Git attributes in the pull request cannot hide a file as binary
   * or run a tool.
   */
  public void writePullDiff(OutputStream out) {
    main.stream(
        "",
        out,
        "diff",
        "--no-ext-diff",
        "--no-textconv",
        "--no-color",
        "--stat=200",
        "--patch",
        ref("base") + "..." + ref("head"),
        "--");
  }

  /** The uncommitted files, except those that a test run or a CLI created. */
  public List<String> changes(Map<String, String> artifacts) {
    return taskCheckout("").uncommittedFiles(artifacts, false);
  }

  /** The worktree's branch, unless its HEAD is detached. */
  public Optional<String> branch() {
    return exists() ? git.tryRun("symbolic-ref", "-q", "--short", "HEAD") : Optional.empty();
  }

  /** Describes the work that would be lost if the worktree were removed. */
  public Optional<String> unsavedWork(Map<String, String> artifacts, @Nullable String branch) {
    boolean exists = exists();
    if (!exists && requireNonNullElse(folder.toFile().list(), new String[0]).length > 0) {
      return Optional.of("files that git does not know");
    }
    List<String> nested = exists ? taskCheckout("").repositoriesWithWork(artifacts) : List.of();
    if (!nested.isEmpty()) {
      return Optional.of(
          "work in the submodule or nested repository " + Clip.line(nested.getFirst(), 80));
    }
    List<String> changes = exists ? changes(artifacts) : List.of();
    if (!changes.isEmpty()) {
      return Optional.of(
          "uncommitted changes in "
              + Clip.line(changes.getFirst(), 80)
              + (changes.size() > 1 ? " and " + Words.count(changes.size() - 1, "more file") : ""));
    }
    var args = new ArrayList<>(List.of("rev-list", "--count"));
    if (exists) {
      args.add(git.run("rev-parse", "HEAD"));
    }
    if (branch != null && hasBranch(branch)) {
      args.add("refs/heads/" + branch);
    }
    args.addAll(List.of("--not", "--remotes", "--glob=" + ref("*"), "--"));
    long commits = Long.parseLong(main.run(args.toArray(String[]::new)));
    return commits == 0 ? Optional.empty() : Optional.of(Words.count(commits, "unpushed commit"));
  }

  /**
   * Pushes, and records that origin has the commit, because a squash merge would hide that later.
   */
  public void push(String commit, String branch) {
    origin.push(commit, branch);
    main.run("update-ref", ref("head"), commit);
  }

  /**
   * Removes the worktree with everything in it. Also deletes the branch, if one is given and it is
   * not checked out anywhere.
   */
  public void remove(@Nullable String branch) {
    worktrees.remove(folder);
    if (Files.exists(folder, LinkOption.NOFOLLOW_LINKS) && !folder.toFile().delete()) {
      throw Refusal.failed(
          folder + " is not a worktree that git can remove",
          "Check its contents, and delete it yourself.");
    }
    if (branch != null) {
      worktrees.deleteBranch(branch);
    }
    Stream.of("base", "head", "earlier").forEach(what -> main.run("update-ref", "-d", ref(what)));
  }
}
