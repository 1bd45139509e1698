package dev.rallish.cli.ui;

import dev.rallish.contract.Json;
import dev.rallish.contract.Report;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.State;
import dev.rallish.contract.TurnOffer;
import dev.rallish.engine.session.Engine;
import java.util.List;

/** Prints turns and baton passes for live seats. */
public final class TurnReports {
  private TurnReports() {}

  /** Prints everything that a role receives when it gets the baton. */
  public static void offer(Printer printer, TurnOffer offer) {
    printer.say(
        Mark.HEAD,
        "turn "
            + offer.turn()
            + " is yours, "
            + offer.role()
            + (offer.task().isBlank() ? "" : "\ntask: " + offer.task())
            + (offer.instructions() == null ? "" : "\n" + offer.instructions()));
    if (!offer.scratch().isBlank()) {
      printer.say(Mark.STEP, "the scratchpad:\n" + offer.scratch());
    }
    offer
        .since()
        .forEach(
            turn ->
                printer.say(
                    Mark.STEP,
                    "turn "
                        + turn.turn()
                        + ", "
                        + turn.role()
                        + (turn.verdict() != null
                            ? " (" + Json.word(turn.verdict()) + ")"
                            : turn.status() == Report.Status.CONTINUE
                                ? ""
                                : " (" + Json.word(turn.status()) + ")")
                        + ":\n"
                        + turn.summary()));
    offer.remarks().forEach(remark -> printer.say(Mark.WARNING, "from the user: " + remark));
    if (offer.testFailure() != null) {
      printer.say(Mark.ERROR, "the tests fail\n" + offer.testFailure());
    } else if (offer.tests() != null && Boolean.TRUE.equals(offer.tests().passed())) {
      printer.say(Mark.OK, "the tests pass");
    }
    if (offer.mayApprove()) {
      printer.hint("See the changes: rallish session diff " + offer.session());
    }
    printer.hint(howToPass(offer.session(), offer.role(), offer.mayApprove()));
  }

  /** Where the baton went after a turn. */
  public static void passed(Printer printer, SessionView session) {
    if (session.state() != State.RUNNING) {
      SessionReports.outcome(printer, session, List.of());
    } else {
      printer.say(
          Mark.OK,
          "Turn "
              + session.turns()
              + " is recorded. "
              + (session.activity() == SessionView.Activity.TURN
                  ? session.holder() + " holds the baton."
                  : "Now " + SessionReports.activity(session) + "."));
    }
  }

  /** For the live seat that holds the baton. */
  static String howToPass(SessionView session) {
    return howToPass(
        session.id(),
        String.valueOf(session.holder()),
        !isRally(session) && "reviewer".equals(session.holder()));
  }

  private static String howToPass(String id, String role, boolean review) {
    return (review ? "Approve, or reject with a --note: " : "Pass the baton: ")
        + "rallish rally done --session-id "
        + id
        + " --as "
        + role
        + (review ? " --verdict approve" : " --note \"...\"");
  }

  /** Whether every seat is live. */
  public static boolean isRally(SessionView session) {
    return session.roles().stream().allMatch(role -> role.runtime().equals(Engine.LIVE));
  }

  /** A role, with its engine or, for a live seat in a running session, what it is doing. */
  static String seat(SessionView session, SessionView.RoleView role) {
    if (!role.runtime().equals(Engine.LIVE)) {
      return role.id() + ": " + new Engine(role.runtime(), role.model());
    }
    if (session.state() != State.RUNNING) {
      return role.id();
    }
    return role.id()
        + ": "
        + (role.id().equals(session.holder())
            ? "holds the baton"
            : session.listening().contains(role.id()) ? "listening" : "not listening");
  }
}
