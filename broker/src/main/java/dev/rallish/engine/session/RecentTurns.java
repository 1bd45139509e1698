package dev.rallish.engine.session;

import dev.rallish.contract.Report;
import dev.rallish.engine.scratch.Scratchpad;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * The recent turns and remarks, and the scratchpad. The size is limited, so turn 10,000 costs the
 * same as turn 100.
 *
 * @param turns the latest turns, oldest first
 * @param remarks the latest of what people have said, oldest first
 * @param remarksMade the total number of remarks
 * @param remarksSeen the number of remarks when the current turn's prompt was written
 */
public record RecentTurns(
    List<RecordedTurn> turns,
    List<String> remarks,
    int remarksMade,
    int remarksSeen,
    Scratchpad scratch,
    Map<String, Seat> seats) {
  private static final int TURNS_KEPT = Role.MAX_PER_SESSION;
  private static final int REMARKS_KEPT = 50;

  /**
   * A finished turn.
   *
   * @param approvalIgnored whether it gave an approval that did not count
   */
  public record RecordedTurn(int turn, String role, Report report, boolean approvalIgnored) {}

  static RecentTurns start(String scratch, List<String> remarks) {
    return new RecentTurns(
        List.of(), remarks, remarks.size(), 0, new Scratchpad(scratch, 0), Map.of());
  }

  public Seat seat(String role) {
    return seats.getOrDefault(role, Seat.EMPTY);
  }

  public Optional<RecordedTurn> last() {
    return turns.isEmpty() ? Optional.empty() : Optional.of(turns.getLast());
  }

  /** The remarks that this role has not seen. */
  public List<String> remarksFor(String role) {
    Seat.LastTurn last = seat(role).last();
    int unseen = remarksMade - (last == null ? 0 : last.remarksHeard());
    return remarks.subList(Math.max(0, remarks.size() - unseen), remarks.size());
  }

  /** Whether a report only repeats this role's previous report. */
  boolean repeats(String role, Report report) {
    Seat.LastTurn last = seat(role).last();
    return report.equals(last == null ? Report.of("") : last.report());
  }

  RecentTurns finished(Event.TurnFinished turn, boolean approvalVoid) {
    String note = turn.report().scratch();
    Scratchpad pad =
        note == null || note.isBlank() || repeats(turn.role(), turn.report())
            ? scratch
            : scratch.add(turn.turn(), turn.role(), note);
    var last =
        new Seat.LastTurn(
            turn.turn(), turn.tree(), turn.report(), turn.reportProblem(), pad.end(), remarksSeen);
    var recorded = new RecordedTurn(turn.turn(), turn.role(), turn.report(), approvalVoid);
    return new RecentTurns(
            latest(turns, recorded, TURNS_KEPT), remarks, remarksMade, remarksSeen, pad, seats)
        .with(turn.role(), seat(turn.role()).finished(last, turn.conversation()));
  }

  RecentTurns withRemark(String remark) {
    return new RecentTurns(
        turns, latest(remarks, remark, REMARKS_KEPT), remarksMade + 1, remarksSeen, scratch, seats);
  }

  RecentTurns withRemarksSeen(int count) {
    return new RecentTurns(turns, remarks, remarksMade, count, scratch, seats);
  }

  RecentTurns compacted(String text) {
    return new RecentTurns(
        turns, remarks, remarksMade, remarksSeen, scratch.replacedBy(text), seats);
  }

  RecentTurns with(String role, Seat seat) {
    var all = new HashMap<>(seats);
    all.put(role, seat);
    return with(all);
  }

  RecentTurns withEachSeat(UnaryOperator<Seat> change) {
    var all = new HashMap<>(seats);
    all.replaceAll((_, seat) -> change.apply(seat));
    return with(all);
  }

  private RecentTurns with(Map<String, Seat> all) {
    return new RecentTurns(turns, remarks, remarksMade, remarksSeen, scratch, Map.copyOf(all));
  }

  private static <T> List<T> latest(List<T> items, T next, int kept) {
    return Stream.concat(items.stream().skip(Math.max(0, items.size() + 1 - kept)), Stream.of(next))
        .toList();
  }
}
