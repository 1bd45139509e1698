package dev.rallish.platform.workspace;

import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/**
 * The untracked files that are left out of the tree, in addition to those that git ignores.
 *
 * @param home rallish's own state, in case it is inside the folder
 * @param placeholders names under which the CLIs' sandboxes leave empty files
 */
public record Exclusions(Path home, List<String> placeholders) {
  public static final long MAX_UNTRACKED_BYTES = 10 << 20;

  /** A task board, and the extra files that are created when it is written. */
  private static final Pattern BOARD =
      Pattern.compile(
          "(?s)(.*/)?\\.rallish/(tasks\\.(lock|jsonl(\\.torn|\\.draft)?)|\\.gitattributes)");

  /** The files of a team that rallish itself writes while sessions run. */
  private static final Pattern MEMORY =
      Pattern.compile(
          "(?s)(.*/)?\\.(squad|ai-team)/(decisions/inbox/.*|(decisions|agents/[^/]+/(history|MEMORY))(-archive)?\\.md|(.*/)?\\.rallish-draft-[^/]*)");

  private static final Pattern SECRET =
      Pattern.compile(
          "(?i)\\.env(\\.(?!(example|sample|template|dist)$).+)?|.+\\.(env|pem|key|p12|pfx|jks|keystore)|id_(rsa|dsa|ecdsa|ed25519)|\\.(envrc|netrc|npmrc|pypirc|git-credentials)|credentials(\\.json)?|secrets?\\.(json|ya?ml|toml)");

  /** Whether an untracked file may be stored in git objects. Other files are still watched. */
  public static boolean mayStore(String path, long size) {
    return size <= MAX_UNTRACKED_BYTES && !looksSecret(path);
  }

  /**
   * Whether the file belongs to the board or a team's memory. These are never part of a tree, even
   * if tracked: a claim or a decision is not work, and must not be rewound.
   */
  public static boolean isBookkeepingFile(String path) {
    return (path.contains(".rallish/") && BOARD.matcher(path).matches())
        || ((path.contains(".squad/") || path.contains(".ai-team/"))
            && MEMORY.matcher(path).matches());
  }

  public static boolean looksSecret(String path) {
    return SECRET.matcher(path.substring(path.lastIndexOf('/') + 1)).matches();
  }

  /** Whether the file at this path from the work folder is left out. */
  public boolean excludes(Path folder, String path, long size) {
    int slash = path.indexOf('/');
    return (size == 0 && placeholders.contains(slash < 0 ? path : path.substring(0, slash)))
        || isBookkeepingFile(path)
        || isRallishState(folder, folder.resolve(path));
  }

  /** A work folder inside the home, such as the demo's, is not state. */
  boolean isRallishState(Path folder, Path path) {
    return path.startsWith(home) && !folder.startsWith(home);
  }
}
