package dev.rallish.repo.team.sharing;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.git.Commits;
import dev.rallish.platform.git.Git;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;

/**
 * The result of publishing our summary to the mesh's repository.
 *
 * @param changed false if the repository already had this summary
 * @param attempts more than one if another squad pushed first
 */
public record Publication(
    String squad, String source, String branch, String commit, boolean changed, int attempts) {
  private static final int MAX_ATTEMPTS = 12;
  private static final Duration MAX_PAUSE = Duration.ofMillis(50);

  /** Each attempt puts our one file on top of the remote's last commit, so nothing can conflict. */
  static Publication publish(GitRemote remote, MeshPeer ownSquad, String summary)
      throws IOException {
    String branch =
        ownSquad.ref().isEmpty() ? remote.defaultBranch() : SourceSyntax.requireRef(ownSquad.ref());
    String source = SourceSyntax.forDisplay(ownSquad.source());
    Git git = remote.git().asRallish();
    String blob = git.runWithInput(summary, "hash-object", "-w", "--no-filters", "--stdin");
    String path = ownSquad.name() + "/" + MeshPeer.SUMMARY;
    Optional<String> tip = remote.tip(branch);
    for (int attempt = 1; attempt <= MAX_ATTEMPTS; attempt++) {
      if (tip.flatMap(at -> git.tryRun("rev-parse", at + ":" + path)).equals(Optional.of(blob))) {
        return new Publication(ownSquad.name(), source, branch, tip.orElseThrow(), false, attempt);
      }
      String commit = commit(git, tip, path, blob);
      try {
        remote.push(commit, branch);
        return new Publication(ownSquad.name(), source, branch, commit, true, attempt);
      } catch (Refusal e) {
        // A random delay keeps squads whose pushes collided from retrying at the same time.
        LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(attempt * MAX_PAUSE.toNanos()));
        Optional<String> before = tip;
        tip = remote.tip(branch);
        if (tip.equals(before) && !String.valueOf(e.getMessage()).contains("cannot lock ref")) {
          throw e;
        }
      }
    }
    throw new Refusal(
        Refusal.Kind.BUSY,
        "other squads kept locking or changing "
            + branch
            + " of "
            + source
            + " during "
            + MAX_ATTEMPTS
            + " attempts",
        "Nothing was published. Try again.");
  }

  private static String commit(Git git, Optional<String> parent, String path, String blob) {
    git.run("read-tree", parent.orElse("--empty"));
    git.run("update-index", "--add", "--cacheinfo", "100644", blob, path);
    return Commits.create(git, git.run("write-tree"), parent.stream().toList(), "Publish " + path);
  }
}
