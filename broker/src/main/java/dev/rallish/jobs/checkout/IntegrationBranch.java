package dev.rallish.jobs.checkout;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.git.Git;
import dev.rallish.platform.git.Merge;
import dev.rallish.platform.git.Repository;
import dev.rallish.platform.git.Worktrees;
import dev.rallish.platform.workspace.Exclusions;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The branch that collects finished tasks, and the scratch checkout in which each merge is tried
 * before the branch moves. One thread at a time may try merges.
 */
public final class IntegrationBranch {
  public static final String BRANCH = "rallish/integration";
  static final String REF = "refs/heads/" + BRANCH;

  /** Points to the user's commit that was last merged into the branch. */
  private static final String LAST_USER_COMMIT_REF = "refs/rallish/integrated";

  private final Repository userCheckout;
  private final Git git;
  private final Worktrees worktrees;
  private final Path scratchFolder;
  private final @Nullable String userRef;
  private final String userCommit;
  private boolean scratchCreated;

  /**
   * Opens the branch, and starts it at the user's HEAD if there is none.
   *
   * @param userCheckout the checkout that the user works in
   * @param root the folder under which the worktrees are created
   */
  public IntegrationBranch(Repository userCheckout, Path root) {
    Worktrees.requireCommit(userCheckout);
    this.userCheckout = userCheckout;
    this.git = userCheckout.git().asRallish();
    this.worktrees = new Worktrees(git, root);
    this.scratchFolder = worktrees.folder("merging");
    this.userRef = git.tryRun("symbolic-ref", "-q", "HEAD").orElse(null);
    this.userCommit = git.run("rev-parse", "HEAD");
    requireNotCheckedOut();
    if (Merge.resolveCommit(git, "refs/heads/rallish").isPresent()) {
      throw Refusal.invalid(
          "git cannot have the branch " + BRANCH + " while a branch named rallish exists",
          "Rename yours: git branch -m rallish NAME");
    }
    Optional<String> tip = Merge.resolveCommit(git, REF);
    if (tip.isEmpty() || (droppedUserCommit().isPresent() && canBeReset(tip.get()))) {
      advance(tip.orElse(""), userCommit);
      recordUserCommit(userCommit);
    }
    requireNothingDropped();
  }

  /** Records that the branch now contains this commit from the user's branch. */
  public void recordUserCommit(String commit) {
    git.run("update-ref", LAST_USER_COMMIT_REF, commit);
  }

  /** A commit that was merged from the user's branch, and that their branch no longer contains. */
  private Optional<String> droppedUserCommit() {
    return Merge.resolveCommit(git, LAST_USER_COMMIT_REF)
        .filter(taken -> contains(taken) && !Merge.contains(git, userTip(), taken));
  }

  /**
   * Whether the branch can be reset: it has no task's work, or another branch contains all of it.
   */
  private boolean canBeReset(String tip) {
    return Merge.resolveCommit(git, LAST_USER_COMMIT_REF).equals(Optional.of(tip))
        || git.run("for-each-ref", "--format=%(refname)", "--contains", tip, "refs/heads/")
            .lines()
            .anyMatch(ref -> !ref.startsWith("refs/heads/rallish/"));
  }

  /**
   * Without this check, the user's branch would get commits from another branch, or commits that
   * the user has discarded.
   */
  public void requireNothingDropped() {
    Optional<String> dropped = droppedUserCommit();
    if (dropped.isPresent()) {
      String id = dropped.get().substring(0, 10);
      throw Refusal.notNow(
          BRANCH
              + " has finished tasks on top of the commit "
              + id
              + ", which your branch does not have",
          "Go back to the branch that has it. Or copy the tasks' commits with git cherry-pick, and then run: git branch -D "
              + BRANCH);
    }
  }

  /** The message of the commit that merges a task. */
  public static String mergeMessage(String taskId, String title) {
    return "Merge task " + taskId + ": " + title;
  }

  /** How many times the task was merged into the branch. {@code createdAt} limits the search. */
  public int countMerges(String taskId, Instant createdAt) {
    long since = Math.max(1, createdAt.minus(Duration.ofDays(1)).getEpochSecond());
    return Integer.parseInt(
        git.run(
            "rev-list",
            "--count",
            "--merges",
            "--max-age=" + since,
            "-F",
            "--grep=" + mergeMessage(taskId, ""),
            REF));
  }

  private void requireNotCheckedOut() {
    Optional<Path> checkout = worktrees.checkoutOf(REF);
    if (checkout.isPresent()) {
      throw Refusal.notNow(
          BRANCH + " is checked out in " + checkout.get() + ", so rallish cannot move it",
          "Switch to another branch there, or run: git switch --detach");
    }
  }

  public String tip() {
    return Merge.resolveCommit(git, REF)
        .orElseThrow(() -> Refusal.failed(BRANCH + " was deleted", "Start the run again."));
  }

  public boolean contains(String commit) {
    return Merge.contains(git, REF, commit);
  }

  /** The branch that the user was on when this was opened. */
  public Optional<String> userBranch() {
    return Optional.ofNullable(userRef).map(ref -> ref.replaceFirst("^refs/heads/", ""));
  }

  /** The latest commit of that branch. */
  public String userTip() {
    return Optional.ofNullable(userRef)
        .flatMap(ref -> Merge.resolveCommit(git, ref))
        .orElse(userCommit);
  }

  /** Fast-forwards the branch to the commit if that is possible, and returns whether it was. */
  public boolean fastForward(String commit) {
    String tip = tip();
    boolean behind = Merge.contains(git, commit, tip);
    if (behind) {
      advance(tip, commit);
    }
    return behind;
  }

  /** Checks this commit out in the scratch checkout, and returns its folder. Ignored files stay. */
  public Path checkOut(String commit) throws IOException {
    if (!scratchCreated || !worktrees.isComplete(scratchFolder)) {
      worktrees.addDetached(scratchFolder, commit);
      scratchCreated = true;
    } else {
      worktrees.reset(scratchFolder, commit);
    }
    return scratchFolder;
  }

  /** A merge that has been tried: its commit, or else the paths in conflict. */
  public record MergeAttempt(@Nullable String commit, List<String> conflicts, Path folder) {}

  public MergeAttempt tryMerge(String tip, String commit, String message) throws IOException {
    Git there = worktrees.gitIn(checkOut(tip));
    List<String> conflicts = Merge.into(there, commit, message, false);
    return new MergeAttempt(
        conflicts.isEmpty() ? there.run("rev-parse", "HEAD") : null, conflicts, scratchFolder);
  }

  public void advance(String from, String to) {
    requireNotCheckedOut();
    git.run("update-ref", "-m", "rallish task run", REF, to, from);
  }

  public List<String> changedPaths(String from, String to) {
    return git.fields("diff-tree", "-r", "-z", "--name-only", "--no-renames", from, to);
  }

  public TaskCheckout checkout(String taskId, Exclusions exclusions) {
    return new TaskCheckout(git, worktrees, taskId, exclusions);
  }

  /** The ids of the tasks that have a checkout. */
  public List<String> checkouts() {
    return worktrees.names().stream()
        .filter(name -> name.startsWith(TaskCheckout.PREFIX))
        .map(name -> name.substring(TaskCheckout.PREFIX.length()))
        .toList();
  }

  /**
   * Moves the user's branch and files forward to the tip.
   *
   * @throws Refusal if that would need a merge or overwrite one of the user's files. Nothing is
   *     changed then
   */
  public void fastForwardUserBranch() {
    if (userRef == null || !git.tryRun("symbolic-ref", "-q", "HEAD").equals(Optional.of(userRef))) {
      throw Refusal.notNow(
          userCheckout.top() + " is not on the branch that the run started from",
          "Switch back to it.");
    }
    requireNothingDropped();
    Merge.fastForward(git, REF);
  }

  public void removeScratchCheckout() {
    worktrees.remove(scratchFolder);
  }
}
