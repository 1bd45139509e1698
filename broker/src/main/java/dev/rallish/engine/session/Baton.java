package dev.rallish.engine.session;

/**
 * Which role holds the baton, and the stage of its turn.
 *
 * @param turns how many are finished
 * @param failures the holder's failed attempts in a row, on its current engine
 * @param retry whether an earlier attempt at this turn ended without a report
 * @param handovers how often the baton has moved. A person can move it without ending a turn
 */
public record Baton(
    String holder, Stage stage, int turns, int failures, boolean retry, int handovers) {

  /** A turn's stages. */
  public enum Stage {
    READY,
    WORKING,
    /** The report has arrived. Tests and compaction run before the baton moves. */
    JUDGING
  }

  /** The number of the turn that is next or under way. */
  public int turn() {
    return turns + 1;
  }

  Baton to(String role) {
    return new Baton(role, Stage.READY, turns, 0, false, handovers + 1);
  }

  Baton working() {
    return new Baton(holder, Stage.WORKING, turns, failures, retry, handovers);
  }

  Baton finished() {
    return new Baton(holder, Stage.JUDGING, turns + 1, 0, false, handovers);
  }

  Baton aborted(AbortCause cause) {
    return new Baton(
        holder,
        Stage.READY,
        turns,
        cause == AbortCause.CUT_SHORT || cause == AbortCause.LIMIT_REACHED
            ? failures
            : failures + 1,
        true,
        handovers);
  }

  Baton withFailuresReset() {
    return new Baton(holder, stage, turns, 0, retry, handovers);
  }
}
