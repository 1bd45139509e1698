package dev.rallish.repo.team.storage;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.Report;
import dev.rallish.platform.files.FileMutex;
import dev.rallish.repo.team.files.Memo;
import dev.rallish.repo.team.storage.branch.BranchSync;
import dev.rallish.repo.team.storage.branch.Note;
import dev.rallish.repo.team.storage.branch.NotePromoter;
import dev.rallish.repo.team.storage.branch.Notes;
import dev.rallish.repo.team.storage.branch.PromotionLog;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The operations that only a team on an orphan branch has. Thread-safe. */
public final class OrphanTeam {
  /** A note and its current state. */
  public record NoteView(
      String id,
      String branch,
      String commit,
      Instant at,
      String by,
      Memo.Kind kind,
      String what,
      @Nullable String why,
      Report.Keep keep,
      PromotionLog.State state) {}

  private final TeamPlace place;

  public OrphanTeam(TeamPlace place) {
    if (place.kind() != TeamPlace.Kind.ORPHAN) {
      throw Refusal.invalid(
          "the team is in " + place.folder().root() + ", and not on an orphan branch",
          "To move it there: rallish team migrate --to orphan");
    }
    this.place = place;
  }

  /** Oldest first. */
  public List<NoteView> notes() {
    var promotionLog = new PromotionLog(place.folder());
    return new Notes(place.branch())
        .all().stream().map(note -> view(note, promotionLog.stateOf(note))).toList();
  }

  private static NoteView view(Note note, PromotionLog.State state) {
    Memo memo = note.memo();
    return new NoteView(
        note.id(),
        note.branch(),
        note.commit(),
        memo.at(),
        memo.by(),
        memo.kind(),
        memo.what(),
        memo.why(),
        memo.keep(),
        state);
  }

  /**
   * Resolves the notes of branches that were merged or rejected. Returns these notes and the ones
   * that are still pending.
   */
  public List<NotePromoter.Outcome> promote(NotePromoter.Overrides overrides, Instant now)
      throws IOException {
    var _ = place.folder();
    var promoter = new NotePromoter(place.branch(), overrides);
    List<NotePromoter.Finding> findings = promoter.evaluate(now);
    return findings.isEmpty()
        ? List.of()
        : place.change(
            "Resolve the notes of finished branches", _ -> promoter.resolve(findings, now));
  }

  public BranchSync.Result fetch() throws IOException {
    try (var _ = syncLock()) {
      return branchSync().fetch();
    }
  }

  /** Fetches and then pushes. Repeats both if another clone pushed first. */
  public BranchSync.Result push() throws IOException {
    try (var _ = syncLock()) {
      return branchSync().push();
    }
  }

  private FileMutex syncLock() throws IOException {
    return TeamLocks.acquire(place.lock().resolveSibling("team-exchange.lock"));
  }

  private BranchSync branchSync() {
    return new BranchSync(
        place.branch(),
        step ->
            place.change(
                "Merge origin's changes",
                team -> {
                  step.run();
                  return team;
                }));
  }
}
