package dev.rallish.repo.team.storage.branch;

import dev.rallish.platform.git.Commits;
import dev.rallish.platform.git.Git;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The branch that work is merged into.
 *
 * @param tips its local commit, and its last fetched commit on origin
 */
record Trunk(GitObjectStore store, String name, List<String> tips) {
  private static final String REMOTE = "refs/remotes/origin/";
  private static final int MAX_MERGES = 5_000;

  /**
   * Returns the named branch, or else origin's default branch, or else a branch with a common name
   * such as main.
   */
  static Optional<Trunk> of(GitObjectStore store, @Nullable String named) {
    Map<String, String> refs = store.refs("refs/heads", "refs/remotes/origin");
    Stream<String> names =
        named != null
            ? Stream.of(named)
            : Stream.concat(
                store
                    .git()
                    .tryRun("symbolic-ref", "-q", REMOTE + "HEAD")
                    .map(ref -> ref.replace(REMOTE, ""))
                    .stream(),
                Stream.of("main", "master", "trunk", "develop"));
    return names
        .filter(name -> !name.equals(StateBranch.NAME))
        .map(
            name ->
                new Trunk(
                    store,
                    name,
                    Stream.of("refs/heads/" + name, REMOTE + name)
                        .flatMap(ref -> Stream.ofNullable(refs.get(ref)))
                        .distinct()
                        .toList()))
        .filter(trunk -> !trunk.tips.isEmpty())
        .findFirst();
  }

  boolean contains(String commit) {
    return tips.stream().anyMatch(tip -> store.contains(tip, commit));
  }

  /** Whether the trunk contains the work up to this commit: unchanged, rebased or squashed. */
  boolean hasMerged(String commit) {
    return contains(commit) || tips.stream().anyMatch(tip -> hasChanges(tip, commit));
  }

  private boolean hasChanges(String tip, String commit) {
    Optional<String> base = store.git().tryRun("merge-base", tip, commit);
    if (base.isEmpty() || changed(base.get(), commit).isEmpty()) {
      return false;
    }
    // A fixed time gives the same object on every call, so repeated checks create no new objects.
    Git git =
        store.git().with("GIT_AUTHOR_DATE", "@1 +0000").with("GIT_COMMITTER_DATE", "@1 +0000");
    String squashed = Commits.create(git, commit + "^{tree}", List.of(base.get()), "Squashed");
    return hasPatches(tip, squashed) || hasPatches(tip, commit) || mergeChangesNothing(tip, commit);
  }

  private boolean hasPatches(String tip, String commit) {
    String marks = store.git().tryRun("cherry", tip, commit).orElse("");
    return marks.contains("-") && !marks.contains("+");
  }

  /**
   * Finds a squash whose patch differs because nearby lines had changed. This needs git 2.38 or
   * later.
   */
  private boolean mergeChangesNothing(String tip, String commit) {
    return store
        .git()
        .tryRun("merge-tree", "--write-tree", tip, commit)
        .filter(store.git().run("rev-parse", tip + "^{tree}")::equals)
        .isPresent();
  }

  /**
   * Whether the commit changes files, and none of them has changed on the trunk since the merge
   * base.
   */
  boolean hasNoChangesFrom(String commit) {
    return tips.stream()
        .allMatch(
            tip ->
                store
                    .git()
                    .tryRun("merge-base", tip, commit)
                    .filter(
                        base -> {
                          List<String> files = changed(base, commit);
                          return !files.isEmpty()
                              && Collections.disjoint(new HashSet<>(changed(base, tip)), files);
                        })
                    .isPresent());
  }

  private List<String> changed(String from, String to) {
    return store.git().fields("diff-tree", "-r", "-z", "--name-only", from, to);
  }

  /**
   * Whether a merge since this commit names the branch, in git's, GitLab's or GitHub's message
   * format.
   */
  boolean hasMergeOf(String branch, String since) {
    Pattern subject =
        Pattern.compile(
            "Merge ((remote-tracking )?branch '(origin/)?%1$s'( into (?!%1$s$).*)?|pull request #\\d+ from [^/ ]+/%1$s)"
                .formatted(Pattern.quote(branch)));
    return tips.stream()
        .flatMap(
            tip ->
                store
                    .git()
                    .tryRun(
                        "log",
                        "--merges",
                        "--ancestry-path",
                        "--no-show-signature",
                        "-n" + MAX_MERGES,
                        "--format=%s",
                        since + ".." + tip,
                        "--")
                    .orElse("")
                    .lines())
        .anyMatch(subject.asMatchPredicate());
  }
}
