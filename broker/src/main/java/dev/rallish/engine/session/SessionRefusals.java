package dev.rallish.engine.session;

import dev.rallish.contract.Json;
import dev.rallish.contract.Reason;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.State;

/** Wording that several refusals share. */
final class SessionRefusals {
  private SessionRefusals() {}

  static String describeState(Session session) {
    return "session " + session.id() + " is " + Json.word(session.state());
  }

  static Refusal budgetSpent(Session session, Reason reason, String detail) {
    String hint =
        session.state() == State.COMPLETED
            ? "Start a new session."
            : "Raise the total: rallish session resume "
                + session.id()
                + " "
                + reason.budgetFlag().orElseThrow()
                + " N";
    return new Refusal(
        Refusal.Kind.BUDGET_SPENT,
        "the budget of session " + session.id() + " is spent. " + detail,
        hint);
  }
}
