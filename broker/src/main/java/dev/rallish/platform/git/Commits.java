package dev.rallish.platform.git;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Creates commits. They are not signed, and no hook or editor runs. The author comes from the given
 * {@link Git}. The only other class that creates commits is {@link Merge}.
 */
public final class Commits {
  private Commits() {}

  /** Makes a commit of this tree and returns its id. It moves no ref. */
  public static String create(Git git, String tree, List<String> parents, String message) {
    var args = new ArrayList<>(List.of("commit-tree", "--no-gpg-sign", tree));
    parents.forEach(parent -> args.addAll(List.of("-p", parent)));
    String text = Merge.withoutControlCharacters(message);
    return git.runWithInput(text.endsWith("\n") ? text : text + "\n", args.toArray(String[]::new));
  }

  /**
   * Commits the index to the current branch, unless nothing has changed. It is only for a
   * repository that rallish has just made, because it moves HEAD.
   */
  public static void commitIndex(Git git, String message) {
    String tree = git.run("write-tree");
    Optional<String> head = Merge.resolveCommit(git, "HEAD");
    if (head.isEmpty() || !tree.equals(git.run("rev-parse", head.get() + "^{tree}"))) {
      String commit = create(git, tree, head.stream().toList(), message);
      git.run("update-ref", "-m", "rallish", "HEAD", commit, head.orElse(""));
    }
  }
}
