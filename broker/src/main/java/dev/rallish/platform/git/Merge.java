package dev.rallish.platform.git;

import dev.rallish.contract.Refusal;
import java.util.List;
import java.util.Optional;

/** Merges in a checkout that belongs to rallish. */
public final class Merge {
  private Merge() {}

  /** Merges, overriding the user's merge settings, and returns the paths with conflicts. */
  public static List<String> into(Git git, String revision, String message, boolean fastForward) {
    try {
      git.run(
          "merge",
          "--quiet",
          fastForward ? "--ff" : "--no-ff",
          "--commit",
          "--no-squash",
          "--no-edit",
          "--no-log",
          "--no-gpg-sign",
          "--no-verify-signatures",
          "--no-autostash",
          "--no-rerere-autoupdate",
          "-m",
          withoutControlCharacters(message),
          revision);
      return List.of();
    } catch (Refusal e) {
      List<String> conflicts = git.fields("diff-files", "-z", "--name-only", "--diff-filter=U");
      if (conflicts.isEmpty()) {
        throw e;
      }
      return conflicts.stream().distinct().toList();
    }
  }

  /** Moves the current branch and its files forward. It overwrites no file that git ignores. */
  public static void fastForward(Git git, String ref) {
    git.run(
        "merge",
        "--quiet",
        "--ff-only",
        "--no-squash",
        "--no-autostash",
        "--no-overwrite-ignore",
        "--no-verify-signatures",
        ref);
  }

  /** Removes control characters, because git log would pass them to the terminal. */
  static String withoutControlCharacters(String message) {
    return message.replaceAll("[\\p{Cc}\\u202A-\\u202E\\u2066-\\u2069&&[^\\n\\t]]", "");
  }

  public static boolean contains(Git git, String commit, String ancestor) {
    return git.tryRun("merge-base", "--is-ancestor", ancestor, commit).isPresent();
  }

  public static Optional<String> resolveCommit(Git git, String name) {
    return git.tryRun("rev-parse", "--verify", "-q", name + "^{commit}");
  }
}
