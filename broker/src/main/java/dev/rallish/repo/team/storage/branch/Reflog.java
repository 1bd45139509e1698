package dev.rallish.repo.team.storage.branch;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** The commits that a branch has pointed to in this clone, newest first. */
record Reflog(List<Reflog.Step> steps) {
  private static final int MAX_STEPS = 5_000;
  private static final Pattern COMMITTED =
      Pattern.compile("(commit( \\(amend\\))?|cherry-pick|revert|am):.*");
  private static final String SWITCHED = "checkout: moving from ";

  record Step(String commit, String time, String what) {}

  static Reflog ofBranch(Store store, String branch) {
    return of(store, "refs/heads/" + branch);
  }

  /**
   * Git deletes a branch's reflog with the branch, but HEAD's reflog still covers the time when it
   * was checked out.
   */
  static Reflog ofDeletedBranch(Store store, String branch) {
    var steps = new ArrayList<Step>();
    boolean onBranch = false;
    for (Step step : of(store, "HEAD").steps) {
      if (onBranch) {
        steps.add(step);
      }
      if (step.what.startsWith(SWITCHED)) {
        onBranch = step.what.startsWith(SWITCHED + branch + " to ");
      }
    }
    return new Reflog(steps);
  }

  private static Reflog of(Store store, String ref) {
    return new Reflog(
        store
            .git()
            .ask(
                "log",
                "-g",
                "--no-show-signature",
                "-n" + MAX_STEPS,
                "--date=unix",
                "--format=%H %gd %gs",
                ref,
                "--")
            .orElse("")
            .lines()
            .map(line -> line.split(" ", 3))
            .filter(words -> words.length == 3)
            .map(words -> new Step(words[0], words[1].replaceAll(".*\\{|}", ""), words[2]))
            .toList());
  }

  Optional<String> last() {
    return steps.stream().map(Step::commit).findFirst();
  }

  /**
   * Returns the last commit that was made on the branch, ignoring commits that it was only moved
   * to.
   */
  Optional<String> lastCommitted() {
    return steps.stream()
        .filter(step -> COMMITTED.matcher(step.what).matches())
        .map(Step::commit)
        .findFirst();
  }

  /**
   * Identifies when and where the branch was created. Empty if the reflog does not go back that
   * far.
   */
  String born() {
    return steps.isEmpty() || !steps.getLast().what.startsWith("branch: Created from ")
        ? ""
        : steps.getLast().time + "-" + steps.getLast().commit.substring(0, 8);
  }

  /**
   * Whether the name now belongs to a different branch. Checking out the remote's branch does not
   * count.
   */
  boolean isOfAnotherThan(Note.Origin origin) {
    return !born().isEmpty()
        && !origin.born().isEmpty()
        && !born().equals(origin.born())
        && !steps.getLast().what.endsWith("/" + origin.branch());
  }
}
