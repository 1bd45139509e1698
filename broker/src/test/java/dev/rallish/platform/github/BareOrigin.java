package dev.rallish.platform.github;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Stream;

/** The bare repository behind a {@link FakeGitHub}. Git runs with none of the machine's config. */
public record BareOrigin(Path folder) {
  /** Runs git in the repository and returns its output. A failure throws. */
  public String git(String... args) {
    var builder =
        new ProcessBuilder(
                Stream.concat(Stream.of("git", "--git-dir", folder.toString()), Arrays.stream(args))
                    .toList())
            .redirectErrorStream(true);
    Map<String, String> environment = builder.environment();
    environment.keySet().removeIf(name -> !name.equals("PATH"));
    environment.putAll(
        Map.of(
            "GIT_CONFIG_NOSYSTEM", "1",
            "GIT_AUTHOR_NAME", "GitHub",
            "GIT_AUTHOR_EMAIL", "github@localhost",
            "GIT_COMMITTER_NAME", "GitHub",
            "GIT_COMMITTER_EMAIL", "github@localhost"));
    try {
      Process git = builder.start();
      git.getOutputStream().close();
      try (InputStream out = git.getInputStream()) {
        String text = new String(out.readAllBytes(), UTF_8).strip();
        if (git.onExit().join().exitValue() != 0) {
          throw new IllegalStateException("git " + String.join(" ", args) + ": " + text);
        }
        return text;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Each ref's commit, by the ref's full name. */
  public Map<String, String> refs() {
    return git("for-each-ref", "--format=%(refname) %(objectname)")
        .lines()
        .map(line -> line.split(" ", 2))
        .collect(toMap(ref -> ref[0], ref -> ref[1]));
  }

  String defaultBranch() {
    return git("symbolic-ref", "--short", "HEAD");
  }

  /** Makes a merge commit on the branch. If the branch has moved on, that needs git 2.38. */
  void merge(String commit, String branch) {
    String ref = "refs/heads/" + branch;
    String tree =
        git("merge-base", ref, commit).equals(git("rev-parse", ref))
            ? commit + "^{tree}"
            : git("merge-tree", "--write-tree", ref, commit);
    git("update-ref", ref, git("commit-tree", "-p", ref, "-p", commit, "-m", "Merge", tree));
  }
}
