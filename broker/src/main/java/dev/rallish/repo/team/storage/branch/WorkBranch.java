package dev.rallish.repo.team.storage.branch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.platform.text.Hashes;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The branch that a note was made on. A tip that is in the trunk does not prove a merge, because a
 * new branch starts there. The trunk must contain some of the branch's own work.
 *
 * @param noteCommit the commit that the note is attached to
 */
record WorkBranch(
    GitObjectStore store, Trunk trunk, String noteCommit, Note.@Nullable Origin origin) {
  enum Status {
    MERGED("it was merged"),
    ABANDONED("it was deleted, and nothing of it was merged"),
    OPEN("it is not merged yet"),
    EMPTY("it has no commit of its own"),
    UNKNOWN("this clone does not have it, and git cannot tell whether it was merged");

    final String description;

    Status(String description) {
      this.description = description;
    }
  }

  Status status() {
    if (origin == null) {
      return trunk.hasMerged(noteCommit) ? Status.MERGED : Status.OPEN;
    }
    Reflog log = Reflog.ofBranch(store, origin.branch());
    if (log.isDifferentBranchFrom(origin)) {
      return ownWork(origin, new Reflog(List.of())).filter(trunk::hasMerged).isPresent()
          ? Status.MERGED
          : Status.UNKNOWN;
    }
    Optional<String> tip = tip(origin);
    return tip.isPresent() ? statusAt(tip.get(), origin, log) : statusOfDeleted(origin);
  }

  private Status statusAt(String tip, Note.Origin origin, Reflog log) {
    if (!trunk.contains(tip)) {
      if (!isOwn(tip, origin)) {
        return Status.EMPTY;
      }
      return trunk.hasMerged(tip) ? Status.MERGED : Status.OPEN;
    }
    return ownWork(origin, log).filter(trunk::hasMerged).isPresent()
            || trunk.hasMergeOf(origin.branch(), noteCommit)
        ? Status.MERGED
        : Status.EMPTY;
  }

  private Status statusOfDeleted(Note.Origin origin) {
    Reflog log = Reflog.ofDeletedBranch(store, origin.branch());
    Optional<String> work = ownWork(origin, log);
    if (trunk.hasMergeOf(origin.branch(), noteCommit)
        || work.filter(trunk::hasMerged).isPresent()
        || log.last().filter(tip -> statusAt(tip, origin, log) == Status.MERGED).isPresent()) {
      return Status.MERGED;
    }
    // Only a clone that had it checked out can tell that it was deleted, and it may have been
    // renamed.
    return log.last().isPresent()
            && work.filter(trunk::hasNoChangesFrom)
                .filter(
                    commit ->
                        store.refs("--contains=" + commit, "refs/heads", "refs/remotes").isEmpty())
                .isPresent()
        ? Status.ABANDONED
        : Status.UNKNOWN;
  }

  /** Saves the branch's tip in a ref, for use after the branch is deleted. */
  void saveTip() {
    if (origin != null && !Reflog.ofBranch(store, origin.branch()).isDifferentBranchFrom(origin)) {
      tip(origin)
          .filter(tip -> isOwn(tip, origin) && !trunk.contains(tip))
          .ifPresent(tip -> store.git().run("update-ref", savedTipRef(origin), tip));
    }
  }

  void deleteSavedTip() {
    if (origin != null) {
      store.git().run("update-ref", "-d", savedTipRef(origin));
    }
  }

  private String savedTipRef(Note.Origin origin) {
    return StateBranch.OWN_REFS
        + "seen/"
        + Hashes.sha256(
            (origin.branch() + " " + origin.creationId() + " " + noteCommit).getBytes(UTF_8));
  }

  private Optional<String> tip(Note.Origin origin) {
    return latest(
        Stream.of("refs/heads/", "refs/remotes/origin/")
            .flatMap(
                refs ->
                    store
                        .git()
                        .tryRun("show-ref", "--verify", "--hash", refs + origin.branch())
                        .stream()));
  }

  /** The latest commit that is known to be the branch's own. */
  private Optional<String> ownWork(Note.Origin origin, Reflog log) {
    return latest(
        Stream.of(
                log.lastCommitted(),
                store.commitOf(savedTipRef(origin)),
                store.commitOf(noteCommit))
            .flatMap(Optional::stream)
            .filter(commit -> isOwn(commit, origin)));
  }

  private boolean isOwn(String commit, Note.Origin origin) {
    return commit.equals(noteCommit) ? origin.ownCommit() : !store.contains(noteCommit, commit);
  }

  /** Returns the first commit, unless a later one descends from it. */
  private Optional<String> latest(Stream<String> commits) {
    return commits.reduce((first, other) -> store.contains(other, first) ? other : first);
  }
}
