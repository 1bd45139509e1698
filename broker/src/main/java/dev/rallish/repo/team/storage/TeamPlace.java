package dev.rallish.repo.team.storage;

import dev.rallish.platform.text.Words;
import dev.rallish.repo.team.files.Memo;
import dev.rallish.repo.team.files.MemoryInbox;
import dev.rallish.repo.team.files.TeamFolder;
import dev.rallish.repo.team.storage.branch.Note;
import dev.rallish.repo.team.storage.branch.Notes;
import dev.rallish.repo.team.storage.branch.StateBranch;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A team's folder, and the lock under which it is changed. Thread-safe. */
public final class TeamPlace {
  /** Where a team can be stored. */
  public enum Kind {
    LOCAL,
    SHARED,
    ORPHAN
  }

  /** A change to the team's files. */
  public interface Work<T> {
    T in(TeamFolder folder) throws IOException;
  }

  private static final String MANUAL_EDITS_MESSAGE = "Save manual edits";

  private final Kind kind;
  private final TeamFolder folder;
  private final Path checkout;
  private final Path lock;
  private final TeamUser user;
  private volatile boolean readable;

  /**
   * Describes a place that was found or created.
   *
   * @param checkout the root of the checkout where the search started, or the starting folder
   *     outside git
   * @param lock a file that git checkout and git clean do not remove
   */
  public TeamPlace(Kind kind, TeamFolder folder, Path checkout, Path lock, TeamUser user) {
    this.kind = kind;
    this.folder = folder;
    this.checkout = checkout;
    this.lock = lock;
    this.user = user;
    this.readable = kind != Kind.ORPHAN;
  }

  public Kind kind() {
    return kind;
  }

  /** Returns the team's files. For an orphan branch, the first call brings them up to date. */
  public TeamFolder folder() {
    if (!readable && !branch().isCopyCurrent()) {
      try {
        change(MANUAL_EDITS_MESSAGE, team -> team);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    readable = true;
    return folder;
  }

  public Path checkout() {
    return checkout;
  }

  public Path lock() {
    return lock;
  }

  public TeamUser user() {
    return user;
  }

  /**
   * Returns a warning about this place, for example that Squad keeps part of the team elsewhere.
   */
  public Optional<String> warning() {
    return kind == Kind.LOCAL
        ? new LocalTeamFolder(folder.root(), checkout).warning()
        : Optional.empty();
  }

  /**
   * Runs the work while no other process changes the team. Calls must not be nested.
   *
   * @param what one line that describes the change, used as the commit message on an orphan branch
   */
  public <T> T change(String what, Work<T> work) throws IOException {
    try (var _ = TeamLocks.acquire(lock)) {
      if (kind != Kind.ORPHAN) {
        return work.in(folder);
      }
      StateBranch branch = branch();
      branch.sync(MANUAL_EDITS_MESSAGE);
      readable = true;
      T result = work.in(folder);
      branch.sync(what);
      return result;
    }
  }

  /**
   * Records memos. Recording a memo again changes nothing.
   *
   * @param workFolder where they were made, which may be a worktree on another branch
   * @return a description of where each memo was stored
   */
  public List<String> record(List<Memo> memos, Path workFolder) throws IOException {
    return change(
        "Record " + Words.count(memos.size(), "memo"),
        team -> {
          Optional<List<String>> refs =
              kind == Kind.ORPHAN ? new Notes(branch()).add(memos, workFolder) : Optional.empty();
          if (refs.isPresent()) {
            return refs.get().stream().map(ref -> "a git note in " + ref).toList();
          }
          var files = new ArrayList<String>();
          for (Memo memo : memos) {
            files.add(new MemoryInbox(team).post(memo).toString());
          }
          return files;
        });
  }

  /** Returns the memos that apply on the work folder's branch but are not permanent yet. */
  public List<Memo> provisional(Path workFolder) {
    if (kind != Kind.ORPHAN) {
      return List.of();
    }
    var _ = folder();
    return new Notes(branch()).pendingIn(workFolder).stream().map(Note::memo).toList();
  }

  public MemoryInbox.MergeResult merge() throws IOException {
    return change("Merge the inbox", team -> new MemoryInbox(team).merge());
  }

  StateBranch branch() {
    return new StateBranch(TeamPlaces.repository(checkout), user.gitEnvironment());
  }
}
