package dev.rallish.team.place;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Refusal;
import dev.rallish.journal.FileMutex;
import dev.rallish.team.files.Memo;
import dev.rallish.team.files.Scribe;
import dev.rallish.team.files.TeamFolder;
import dev.rallish.text.Words;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * A team's folder, and the way to change it.
 *
 * @param checkout the top of the checkout that it was found from, or that folder itself outside git
 * @param lock a file that no checkout or clean removes
 */
public record TeamPlace(Kind kind, TeamFolder folder, Path checkout, Path lock, TeamUser user) {
  private static final Duration LOCK_PATIENCE = Duration.ofSeconds(30);

  /** Where a team can live. */
  public enum Kind {
    LOCAL,
    SHARED,
    ORPHAN
  }

  /** A change to the team's files. */
  public interface Work<T> {
    T in(TeamFolder folder) throws IOException;
  }

  /**
   * Does the work while no other process changes the team. It must not be nested.
   *
   * @param what a line that says what changes, for where a history is kept
   */
  public <T> T change(String what, Work<T> work) throws IOException {
    Files.createDirectories(requireNonNull(lock.getParent()));
    try (var _ = FileMutex.take(lock, LOCK_PATIENCE).orElseThrow(this::busy)) {
      return work.in(folder);
    }
  }

  private Refusal busy() {
    return new Refusal(
        Refusal.Kind.BUSY,
        "another process has held the team's lock for " + LOCK_PATIENCE.toSeconds() + " seconds",
        "Try again. To see which it is: lsof " + Words.quoted(lock.toString()));
  }

  /**
   * Records memos. To record one again changes nothing.
   *
   * @param workFolder where they were made, which may be a worktree on another branch
   * @return where each went, in words
   */
  public List<String> record(List<Memo> memos, Path workFolder) throws IOException {
    return change(
        "Record " + Words.count(memos.size(), "memo"),
        team -> {
          var files = new ArrayList<String>();
          for (Memo memo : memos) {
            files.add(new Scribe(team).post(memo).toString());
          }
          return files;
        });
  }

  /** The memos that hold on the work folder's branch, and are not yet the team's for good. */
  public List<Memo> provisional(Path workFolder) {
    return List.of();
  }

  public Scribe.Merged merge() throws IOException {
    return change("Merge the inbox", team -> new Scribe(team).merge());
  }
}
