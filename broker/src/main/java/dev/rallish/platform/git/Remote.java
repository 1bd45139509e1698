package dev.rallish.platform.git;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.env.Redactor;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A repository's origin. This class runs no hooks, never force-pushes the user's branches, and
 * fetches only into the refs that it is given.
 */
public final class Remote {
  private static final String NAME = "origin";

  private final Git git;
  private final Redactor redactor;

  /** Needs the user's complete environment, so that git finds their credentials. */
  public Remote(Path root, Map<String, String> environment) {
    this(new Git(root, environment).with("LC_ALL", "C"), new Environment(environment).redactor());
  }

  private Remote(Git git, Redactor redactor) {
    this.git = git;
    this.redactor = redactor;
  }

  /** A copy whose git has an author for commits. */
  public Remote withAuthor() {
    return new Remote(git.asUser(), redactor);
  }

  public Git git() {
    return git;
  }

  /** The URL as written in the config, before any {@code insteadOf} is applied. */
  public Optional<String> url() {
    return git.tryRun("config", "--get-all", "remote." + NAME + ".url")
        .flatMap(urls -> urls.lines().findFirst());
  }

  /** The names of origin's branches that match the pattern. */
  public List<String> branches(String pattern) {
    return call("ls-remote", "--heads", NAME, "refs/heads/" + pattern)
        .lines()
        .map(line -> line.substring(line.indexOf('\t') + 1 + "refs/heads/".length()))
        .toList();
  }

  /**
   * Sets a local ref to a remote ref. If both contain a star, local refs that origin no longer has
   * are deleted.
   */
  public void fetch(String remoteRef, String localRef) {
    WorktreeLock.fetch(
        git,
        () ->
            call(
                "fetch",
                "--quiet",
                "--no-tags",
                "--no-recurse-submodules",
                "--no-auto-gc",
                "--no-write-fetch-head",
                localRef.endsWith("*") ? "--prune" : "--no-prune",
                "--refmap=",
                NAME,
                "+" + remoteRef + ":" + localRef));
  }

  public void push(String commit, String branch) {
    try {
      send(commit + ":refs/heads/" + branch, "--no-force");
    } catch (Refusal e) {
      String message = String.valueOf(e.getMessage());
      if (!message.contains("rejected") && !message.matches("(?s).*(403|denied).*")) {
        throw e;
      }
      throw Refusal.failed(
          "origin rejected the push of " + branch + ": " + message,
          message.matches("(?s).*(fetch first|non-fast-forward).*")
              ? "Somebody else has pushed to it. Run git pull --no-rebase origin "
                  + branch
                  + " in the worktree, and dispatch again."
              : "The commit is kept. Check that you are allowed to push to that branch, and dispatch again.");
    }
  }

  /**
   * Sets one of rallish's refs on origin atomically, if it still has the expected value.
   *
   * @param expected empty for a ref that must not exist
   * @param commit empty to delete it
   * @return false if somebody else changed the ref first
   */
  public boolean compareAndSet(String ref, String expected, String commit) {
    try {
      send(commit + ":" + ref, "--force-with-lease=" + ref + ":" + expected);
      return true;
    } catch (Refusal e) {
      // Each server has its own message for a lost race, and a response can get lost. So read the
      // ref.
      String now = call("ls-remote", NAME, ref).split("\t", 2)[0];
      if (now.equals(expected)) {
        throw e;
      }
      return now.equals(commit);
    }
  }

  private void send(String refspec, String forceOption) {
    var _ =
        call(
            "push",
            "--quiet",
            "--no-signed",
            "--no-follow-tags",
            "--no-recurse-submodules",
            forceOption,
            NAME,
            refspec);
  }

  private String call(String... args) {
    try {
      return git.run(args);
    } catch (Refusal e) {
      throw e.kind() != Refusal.Kind.FAILED
          ? e
          : Refusal.failed(
              redactor.redact(String.valueOf(e.getMessage()).replaceFirst(" hint: .*", "")),
              "Check that git ls-remote origin works without a prompt. For https, gh auth setup-git lets git use your login.");
    }
  }
}
