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
 * @param anchor the commit that the note is attached to
 */
record WorkBranch(Store store, Trunk trunk, String anchor, Note.@Nullable Origin origin) {
  enum Fate {
    MERGED("it was merged"),
    ABANDONED("it was deleted, and nothing of it was merged"),
    OPEN("it is not merged yet"),
    EMPTY("it has no commit of its own"),
    UNKNOWN("this clone does not have it, and git cannot tell whether it was merged");

    final String words;

    Fate(String words) {
      this.words = words;
    }
  }

  Fate fate() {
    if (origin == null) {
      return trunk.hasTakenIn(anchor) ? Fate.MERGED : Fate.OPEN;
    }
    Reflog log = Reflog.ofBranch(store, origin.branch());
    if (log.isOfAnotherThan(origin)) {
      return ownWork(origin, new Reflog(List.of())).filter(trunk::hasTakenIn).isPresent()
          ? Fate.MERGED
          : Fate.UNKNOWN;
    }
    Optional<String> tip = tip(origin);
    return tip.isPresent() ? fateAt(tip.get(), origin, log) : fateOfDeleted(origin);
  }

  private Fate fateAt(String tip, Note.Origin origin, Reflog log) {
    if (!trunk.contains(tip)) {
      if (!isOwn(tip, origin)) {
        return Fate.EMPTY;
      }
      return trunk.hasTakenIn(tip) ? Fate.MERGED : Fate.OPEN;
    }
    return ownWork(origin, log).filter(trunk::hasTakenIn).isPresent()
            || trunk.hasMergeOf(origin.branch(), anchor)
        ? Fate.MERGED
        : Fate.EMPTY;
  }

  private Fate fateOfDeleted(Note.Origin origin) {
    Reflog log = Reflog.ofDeletedBranch(store, origin.branch());
    Optional<String> work = ownWork(origin, log);
    if (trunk.hasMergeOf(origin.branch(), anchor)
        || work.filter(trunk::hasTakenIn).isPresent()
        || log.last().filter(tip -> fateAt(tip, origin, log) == Fate.MERGED).isPresent()) {
      return Fate.MERGED;
    }
    // Only a clone that had it checked out can tell that it was deleted, and it may have been
    // renamed.
    return log.last().isPresent()
            && work.filter(trunk::hasNoTraceOf)
                .filter(
                    commit ->
                        store.refs("--contains=" + commit, "refs/heads", "refs/remotes").isEmpty())
                .isPresent()
        ? Fate.ABANDONED
        : Fate.UNKNOWN;
  }

  /** Saves the branch's tip in a ref, for use after the branch is deleted. */
  void remember() {
    if (origin != null && !Reflog.ofBranch(store, origin.branch()).isOfAnotherThan(origin)) {
      tip(origin)
          .filter(tip -> isOwn(tip, origin) && !trunk.contains(tip))
          .ifPresent(tip -> store.git().run("update-ref", memory(origin), tip));
    }
  }

  void forget() {
    if (origin != null) {
      store.git().run("update-ref", "-d", memory(origin));
    }
  }

  private String memory(Note.Origin origin) {
    return StateBranch.OWN_REFS
        + "seen/"
        + Hashes.sha256((origin.branch() + " " + origin.born() + " " + anchor).getBytes(UTF_8));
  }

  private Optional<String> tip(Note.Origin origin) {
    return latest(
        Stream.of("refs/heads/", "refs/remotes/origin/")
            .flatMap(
                refs ->
                    store
                        .git()
                        .ask("show-ref", "--verify", "--hash", refs + origin.branch())
                        .stream()));
  }

  /** The latest commit that is known to be the branch's own. */
  private Optional<String> ownWork(Note.Origin origin, Reflog log) {
    return latest(
        Stream.of(log.lastCommitted(), store.commitOf(memory(origin)), store.commitOf(anchor))
            .flatMap(Optional::stream)
            .filter(commit -> isOwn(commit, origin)));
  }

  private boolean isOwn(String commit, Note.Origin origin) {
    return commit.equals(anchor) ? origin.ownCommit() : !store.contains(anchor, commit);
  }

  /** Returns the first commit, unless a later one descends from it. */
  private Optional<String> latest(Stream<String> commits) {
    return commits.reduce((first, other) -> store.contains(other, first) ? other : first);
  }
}
