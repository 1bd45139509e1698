package dev.rallish.platform.git;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.env.Redactor;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A repository's origin. It runs no hooks, forces nothing of the user's, and fetches only into refs
 * that it is given.
 */
public final class Remote {
  private static final String NAME = "origin";

  private final Git git;
  private final Redactor redactor;

  /** The environment is the user's whole one, so that git finds their credentials. */
  public Remote(Path root, Map<String, String> environment) {
    this(new Git(root, environment).with("LC_ALL", "C"), new Environment(environment).redactor());
  }

  private Remote(Git git, Redactor redactor) {
    this.git = git;
    this.redactor = redactor;
  }

  /** With an author for its commits. */
  public Remote committing() {
    return new Remote(git.asUser(), redactor);
  }

  public Git git() {
    return git;
  }

  /** As it is written in the config, before any {@code insteadOf}. */
  public Optional<String> url() {
    return git.ask("config", "--get-all", "remote." + NAME + ".url")
        .flatMap(urls -> urls.lines().findFirst());
  }

  /** The names of its branches that match. */
  public List<String> branches(String pattern) {
    return call("ls-remote", "--heads", NAME, "refs/heads/" + pattern)
        .lines()
        .map(line -> line.substring(line.indexOf('\t') + 1 + "refs/heads/".length()))
        .toList();
  }

  /**
   * Makes our ref what theirs is. With a star in both, ours lose those that they no longer have.
   */
  public void fetch(String theirs, String ours) {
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
                ours.endsWith("*") ? "--prune" : "--no-prune",
                "--refmap=",
                NAME,
                "+" + theirs + ":" + ours));
  }

  public void push(String commit, String branch) {
    try {
      send(commit + ":refs/heads/" + branch, "--no-force");
    } catch (Refusal e) {
      String said = String.valueOf(e.getMessage());
      if (!said.contains("rejected") && !said.matches("(?s).*(403|denied).*")) {
        throw e;
      }
      throw Refusal.failed(
          "origin rejected the push of " + branch + ": " + said,
          said.matches("(?s).*(fetch first|non-fast-forward).*")
              ? "Somebody else has pushed to it. Run git pull --no-rebase origin "
                  + branch
                  + " in the worktree, and dispatch again."
              : "The commit is kept. Check that you may push to that branch, and dispatch again.");
    }
  }

  /**
   * Sets a ref of rallish's own in one step, if it still is what was expected.
   *
   * @param expected empty for a ref that must not exist
   * @param commit empty to delete it
   * @return false if somebody else was faster
   */
  public boolean swap(String ref, String expected, String commit) {
    try {
      send(commit + ":" + ref, "--force-with-lease=" + ref + ":" + expected);
      return true;
    } catch (Refusal e) {
      // The words for a lost race differ from server to server, and an answer can be lost on its
      // way.
      String now = call("ls-remote", NAME, ref).split("\t", 2)[0];
      if (now.equals(expected)) {
        throw e;
      }
      return now.equals(commit);
    }
  }

  private void send(String refspec, String how) {
    var _ =
        call(
            "push",
            "--quiet",
            "--no-signed",
            "--no-follow-tags",
            "--no-recurse-submodules",
            how,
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
              "Check that git ls-remote origin works without asking. Over https, gh auth setup-git gives git your login.");
    }
  }
}
