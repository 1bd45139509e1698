package dev.rallish.repo.team.storage.branch;

import dev.rallish.platform.git.MainWorktree;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a work folder has checked out.
 *
 * @param branch null if HEAD is detached
 */
record CheckedOutHead(GitObjectStore store, String commit, @Nullable String branch) {
  /** Empty before the first commit, and in a folder of another repository. */
  static Optional<CheckedOutHead> of(GitObjectStore store, Path workFolder) {
    return MainWorktree.of(workFolder)
        .filter(
            repository ->
                Files.isDirectory(workFolder)
                    && repository.common().equals(store.tempFolder().getParent()))
        .flatMap(
            _ ->
                store
                    .git()
                    .in(workFolder)
                    .tryRun("rev-parse", "HEAD", "--symbolic-full-name", "HEAD", "--"))
        .map(output -> output.lines().toList())
        .map(
            lines ->
                new CheckedOutHead(
                    store,
                    lines.getFirst(),
                    lines.get(1).equals("HEAD")
                        ? null
                        : lines.get(1).replaceFirst("^refs/heads/", "")));
  }

  boolean isWorkBranch(Trunk trunk) {
    return branch == null
        ? !trunk.contains(commit)
        : !branch.equals(trunk.name()) && !branch.equals(StateBranch.NAME);
  }

  boolean ownsNote(Note note) {
    Note.Origin origin = note.origin();
    return origin == null
        ? store.contains(commit, note.commit())
        : origin.branch().equals(branch)
            && !Reflog.ofBranch(store, origin.branch()).isDifferentBranchFrom(origin);
  }

  Note.@Nullable Origin origin(Trunk trunk) {
    if (branch == null) {
      return null;
    }
    Reflog log = Reflog.ofBranch(store, branch);
    // A branch that is stacked on another starts at a commit that is not its own.
    boolean own =
        log.lastCommitted().filter(commit::equals).isPresent()
            || store.refs("--contains=" + commit, "refs/heads", "refs/remotes").keySet().stream()
                .allMatch(ref -> ref.endsWith("/" + branch));
    return new Note.Origin(branch, log.creationId(), own && !trunk.hasMerged(commit));
  }
}
