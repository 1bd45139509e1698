package dev.rallish.repo.team.storage.branch;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** The commits that a branch has pointed to in this clone, newest first. */
record Reflog(List<Reflog.Entry> entries) {
  private static final int MAX_STEPS = 5_000;
  private static final Pattern COMMITTED =
      Pattern.compile("(commit( \\(amend\\))?|cherry-pick|revert|am):.*");
  private static final String SWITCHED = "checkout: moving from ";

  record Entry(String commit, String time, String message) {}

  static Reflog ofBranch(GitObjectStore store, String branch) {
    return of(store, "refs/heads/" + branch);
  }

  /**
   * Git deletes a branch's reflog with the branch, but HEAD's reflog still covers the time when it
   * was checked out.
   */
  static Reflog ofDeletedBranch(GitObjectStore store, String branch) {
    var steps = new ArrayList<Entry>();
    boolean onBranch = false;
    for (Entry entry : of(store, "HEAD").entries) {
      if (onBranch) {
        steps.add(entry);
      }
      if (entry.message.startsWith(SWITCHED)) {
        onBranch = entry.message.startsWith(SWITCHED + branch + " to ");
      }
    }
    return new Reflog(steps);
  }

  private static Reflog of(GitObjectStore store, String ref) {
    return new Reflog(
        store
            .git()
            .tryRun(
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
            .map(words -> new Entry(words[0], words[1].replaceAll(".*\\{|}", ""), words[2]))
            .toList());
  }

  Optional<String> last() {
    return entries.stream().map(Entry::commit).findFirst();
  }

  /**
   * Returns the last commit that was made on the branch, ignoring commits that it was only moved
   * to.
   */
  Optional<String> lastCommitted() {
    return entries.stream()
        .filter(entry -> COMMITTED.matcher(entry.message).matches())
        .map(Entry::commit)
        .findFirst();
  }

  /**
   * Identifies when and where the branch was created. Empty if the reflog does not go back that
   * far.
   */
  String creationId() {
    return entries.isEmpty() || !entries.getLast().message.startsWith("branch: Created from ")
        ? ""
        : entries.getLast().time + "-" + entries.getLast().commit.substring(0, 8);
  }

  /**
   * Whether the name now belongs to a different branch. Checking out the remote's branch does not
   * count.
   */
  boolean isDifferentBranchFrom(Note.Origin origin) {
    return !creationId().isEmpty()
        && !origin.creationId().isEmpty()
        && !creationId().equals(origin.creationId())
        && !entries.getLast().message.endsWith("/" + origin.branch());
  }
}
