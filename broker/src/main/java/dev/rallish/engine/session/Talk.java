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
 * @param remarksHeard the number of remarks when the current turn's prompt was written
 */
public record Talk(
    List<Spoken> turns,
    List<String> remarks,
    int remarksMade,
    int remarksHeard,
    Scratchpad scratch,
    Map<String, Seat> seats) {
  private static final int TURNS_KEPT = Role.MAX_PER_SESSION;
  private static final int REMARKS_KEPT = 50;

  /**
   * A finished turn.
   *
   * @param approvalVoid whether it gave an approval that did not count
   */
  public record Spoken(int turn, String role, Report report, boolean approvalVoid) {}

  static Talk start(String scratch, List<String> remarks) {
    return new Talk(List.of(), remarks, remarks.size(), 0, new Scratchpad(scratch, 0), Map.of());
  }

  public Seat seat(String role) {
    return seats.getOrDefault(role, Seat.EMPTY);
  }

  public Optional<Spoken> last() {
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

  Talk finished(Event.TurnFinished turn, boolean approvalVoid) {
    String note = turn.report().scratch();
    Scratchpad pad =
        note == null || note.isBlank() || repeats(turn.role(), turn.report())
            ? scratch
            : scratch.add(turn.turn(), turn.role(), note);
    var last =
        new Seat.LastTurn(
            turn.turn(), turn.tree(), turn.report(), turn.reportProblem(), pad.end(), remarksHeard);
    var recorded = new Spoken(turn.turn(), turn.role(), turn.report(), approvalVoid);
    return new Talk(
            latest(turns, recorded, TURNS_KEPT), remarks, remarksMade, remarksHeard, pad, seats)
        .with(turn.role(), seat(turn.role()).finished(last, turn.conversation()));
  }

  Talk remarked(String remark) {
    return new Talk(
        turns,
        latest(remarks, remark, REMARKS_KEPT),
        remarksMade + 1,
        remarksHeard,
        scratch,
        seats);
  }

  Talk heard(int count) {
    return new Talk(turns, remarks, remarksMade, count, scratch, seats);
  }

  Talk compacted(String text) {
    return new Talk(turns, remarks, remarksMade, remarksHeard, scratch.replacedBy(text), seats);
  }

  Talk with(String role, Seat seat) {
    var all = new HashMap<>(seats);
    all.put(role, seat);
    return with(all);
  }

  Talk withEachSeat(UnaryOperator<Seat> change) {
    var all = new HashMap<>(seats);
    all.replaceAll((_, seat) -> change.apply(seat));
    return with(all);
  }

  private Talk with(Map<String, Seat> all) {
    return new Talk(turns, remarks, remarksMade, remarksHeard, scratch, Map.copyOf(all));
  }

  private static <T> List<T> latest(List<T> items, T next, int kept) {
    return Stream.concat(items.stream().skip(Math.max(0, items.size() + 1 - kept)), Stream.of(next))
        .toList();
  }
}
