package dev.rallish.platform.workspace;

import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/**
 * The untracked files that are no part of the tree, besides those that git ignores.
 *
 * @param home rallish's own state, in case it lies in the folder
 * @param placeholders names under which the CLIs' sandboxes leave empty files
 */
public record Exclusions(Path home, List<String> placeholders) {
  public static final long MAX_UNTRACKED_BYTES = 10 << 20;

  /** A task board, with what lies beside it while it is written. */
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

  /** Whether an untracked file may go into git objects. One that may not is still watched. */
  public static boolean mayStore(String path, long size) {
    return size <= MAX_UNTRACKED_BYTES && !looksSecret(path);
  }

  /**
   * The board and a team's memory are no part of any tree, tracked or not: a claim or a decision is
   * not work, nor to be rewound.
   */
  public static boolean isRecord(String path) {
    return (path.contains(".rallish/") && BOARD.matcher(path).matches())
        || ((path.contains(".squad/") || path.contains(".ai-team/"))
            && MEMORY.matcher(path).matches());
  }

  public static boolean looksSecret(String path) {
    return SECRET.matcher(path.substring(path.lastIndexOf('/') + 1)).matches();
  }

  /** Whether the file at this path from the work folder is left out. */
  public boolean cover(Path folder, String path, long size) {
    int slash = path.indexOf('/');
    return (size == 0 && placeholders.contains(slash < 0 ? path : path.substring(0, slash)))
        || isRecord(path)
        || holdsState(folder, folder.resolve(path));
  }

  /** A work folder inside the home, such as the demo's, is not state. */
  boolean holdsState(Path folder, Path path) {
    return path.startsWith(home) && !folder.startsWith(home);
  }
}
