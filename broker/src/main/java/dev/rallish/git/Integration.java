package dev.rallish.git;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Refusal;
import dev.rallish.workspace.Exclusions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The branch that collects finished tasks, and the scratch checkout in which each merge is tried
 * before the branch moves. One thread at a time may try merges.
 */
public final class Integration {
  public static final String BRANCH = "rallish/integration";
  static final String REF = "refs/heads/" + BRANCH;

  private final Repository users;
  private final Git git;
  private final Worktrees worktrees;
  private final Path trial;
  private final @Nullable String usersRef;
  private final String usersCommit;
  private boolean trialMade;

  /**
   * Opens the branch, and starts it at the user's HEAD if there is none.
   *
   * @param users the checkout that the user works in
   * @param root under which the worktrees lie
   */
  public Integration(Repository users, Path root) {
    Worktree.requireCommit(users);
    this.users = users;
    this.git = users.git().asRallish();
    this.worktrees = new Worktrees(git, root);
    this.trial = worktrees.folder("merging");
    this.usersRef = git.ask("symbolic-ref", "-q", "HEAD").orElse(null);
    this.usersCommit = git.run("rev-parse", "HEAD");
    requireUnused();
    if (Merge.commit(git, REF).isEmpty()) {
      advance("", usersCommit);
    }
  }

  private void requireUnused() {
    Optional<Path> checkout = worktrees.holding(REF);
    if (checkout.isPresent()) {
      throw Refusal.notNow(
          BRANCH + " is checked out in " + checkout.get() + ", and rallish would move it under you",
          "Switch to another branch there, or run: git switch --detach");
    }
  }

  public String tip() {
    return Merge.commit(git, REF)
        .orElseThrow(() -> Refusal.failed(BRANCH + " was deleted", "Start the run again."));
  }

  public boolean contains(String commit) {
    return Merge.contains(git, REF, commit);
  }

  /** The branch that the user was on when this was opened. */
  public Optional<String> usersBranch() {
    return Optional.ofNullable(usersRef).map(ref -> ref.replaceFirst("^refs/heads/", ""));
  }

  /** The latest commit of that branch. */
  public String usersTip() {
    return Optional.ofNullable(usersRef).flatMap(ref -> Merge.commit(git, ref)).orElse(usersCommit);
  }

  /** Moves the branch to a commit that holds all of it, and returns whether the commit does. */
  public boolean fastForward(String commit) {
    String tip = tip();
    boolean behind = Merge.contains(git, commit, tip);
    if (behind) {
      advance(tip, commit);
    }
    return behind;
  }

  /** Makes the scratch checkout this commit, and returns its folder. Ignored files stay. */
  public Path checkOut(String commit) throws IOException {
    if (!trialMade || !worktrees.whole(trial)) {
      worktrees.add(trial, "--detach", commit);
      trialMade = true;
    } else {
      // A test may have left it on a branch, which the reset would move.
      Git there = worktrees.gitIn(trial);
      there.run("update-ref", "--no-deref", "HEAD", commit);
      there.run("reset", "--quiet", "--hard");
      there.run("clean", "--quiet", "-ffd");
    }
    return trial;
  }

  /** A merge that has been tried: its commit, or else the paths in conflict. */
  public record Trial(@Nullable String commit, List<String> conflicts, Path folder) {}

  public Trial tryMerge(String tip, String commit, String message) throws IOException {
    Git there = worktrees.gitIn(checkOut(tip));
    List<String> conflicts = Merge.into(there, commit, message, false);
    return new Trial(conflicts.isEmpty() ? there.run("rev-parse", "HEAD") : null, conflicts, trial);
  }

  public void advance(String from, String to) {
    requireUnused();
    git.run("update-ref", "-m", "rallish task run", REF, to, from);
  }

  public List<String> paths(String from, String to) {
    return git.fields("diff-tree", "-r", "-z", "--name-only", "--no-renames", from, to);
  }

  public TaskCheckout checkout(String taskId, Exclusions exclusions) {
    return new TaskCheckout(git, worktrees, taskId, exclusions);
  }

  /** The ids of the tasks that have a checkout. */
  public List<String> checkouts() {
    return Arrays.stream(requireNonNullElse(worktrees.folder("").toFile().list(), new String[0]))
        .filter(name -> name.startsWith(TaskCheckout.PREFIX))
        .map(name -> name.substring(TaskCheckout.PREFIX.length()))
        .toList();
  }

  /**
   * Moves the user's branch and files forward to the tip.
   *
   * @throws Refusal with nothing changed, if that would take a merge or overwrite a file of theirs
   */
  public void deliver() {
    if (usersRef == null || !git.ask("symbolic-ref", "-q", "HEAD").equals(Optional.of(usersRef))) {
      throw Refusal.notNow(
          users.top() + " is not on the branch that the run started from", "Switch back to it.");
    }
    git.run(
        "merge",
        "--quiet",
        "--ff-only",
        "--no-squash",
        "--no-autostash",
        "--no-overwrite-ignore",
        "--no-verify-signatures",
        REF);
  }

  public void removeTrial() {
    worktrees.remove(trial);
  }
}
