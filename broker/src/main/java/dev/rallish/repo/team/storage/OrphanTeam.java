package dev.rallish.repo.team.storage;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.Report;
import dev.rallish.platform.journal.FileMutex;
import dev.rallish.repo.team.files.Memo;
import dev.rallish.repo.team.storage.branch.Exchange;
import dev.rallish.repo.team.storage.branch.Note;
import dev.rallish.repo.team.storage.branch.Notes;
import dev.rallish.repo.team.storage.branch.Promoter;
import dev.rallish.repo.team.storage.branch.Settlements;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The operations that only a team on an orphan branch has. Thread-safe. */
public final class OrphanTeam {
  /** A note and its current state. */
  public record Listed(
      String id,
      String branch,
      String commit,
      Instant at,
      String by,
      Memo.Kind kind,
      String what,
      @Nullable String why,
      Report.Keep keep,
      Settlements.State state) {}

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
  public List<Listed> notes() {
    var settlements = new Settlements(place.folder());
    return new Notes(place.branch())
        .all().stream().map(note -> listed(note, settlements.of(note))).toList();
  }

  private static Listed listed(Note note, Settlements.State state) {
    Memo memo = note.memo();
    return new Listed(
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
  public List<Promoter.Outcome> promote(Promoter.Told told, Instant now) throws IOException {
    var _ = place.folder();
    var promoter = new Promoter(place.branch(), told);
    List<Promoter.Finding> findings = promoter.look(now);
    return findings.isEmpty()
        ? List.of()
        : place.change(
            "Resolve the notes of finished branches", _ -> promoter.settle(findings, now));
  }

  public Exchange.Result fetch() throws IOException {
    try (var _ = exchangeLock()) {
      return exchange().fetch();
    }
  }

  /** Fetches and then pushes. Repeats both if another clone pushed first. */
  public Exchange.Result push() throws IOException {
    try (var _ = exchangeLock()) {
      return exchange().push();
    }
  }

  private FileMutex exchangeLock() throws IOException {
    return Locks.take(place.lock().resolveSibling("team-exchange.lock"));
  }

  private Exchange exchange() {
    return new Exchange(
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
