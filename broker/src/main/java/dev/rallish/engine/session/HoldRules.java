package dev.rallish.engine.session;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Reason;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.SessionView.WaitingFor;
import dev.rallish.contract.State;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;

/**
 * The rules for a session that must wait: in the queue, for a vendor's rate limit, or for a
 * person's approval.
 */
final class HoldRules {
  private HoldRules() {}

  static List<Event> queue(Session session, boolean waits) {
    if (waits && session.running() && session.hold() == null) {
      return List.of(new Event.Held(Hold.QUEUE));
    }
    return !waits && session.heldFor(WaitingFor.QUEUE)
        ? List.of(new Event.Released(WaitingFor.QUEUE, true, ""))
        : List.of();
  }

  /**
   * Also applies to a session that a person resumed before its ceremonies were over, so that it
   * cannot spend their share again. Changes nothing if it is repeated, or if the session is
   * stopped.
   */
  static Optional<Event> brief(Session session, Command.Brief brief) {
    List<PromptSection> unknown =
        brief.context().stream().filter(each -> !session.plan().context().contains(each)).toList();
    Budget budget = session.budget().atMost(brief.left());
    boolean changes =
        session.heldFor(WaitingFor.CEREMONY)
            || !unknown.isEmpty()
            || !budget.equals(session.budget());
    return session.running() && changes
        ? Optional.of(new Event.Briefed(unknown, budget))
        : Optional.empty();
  }

  /**
   * The holder's engine is rate-limited. Uses the next fallback if there is one, otherwise waits,
   * and fails if waiting is not allowed.
   */
  static Event limited(Session session, Command.Limited limit) {
    String role = session.baton().holder();
    List<Engine> fallback = session.plan().role(role).fallback();
    int taken = session.recentTurns().seat(role).fallbacks();
    if (taken < fallback.size()) {
      return new Event.FellBack(role, fallback.get(taken));
    }
    return limit.mayWait()
        ? new Event.Held(new Hold(WaitingFor.RATE_LIMIT, limit.until(), limit.detail()))
        : new Event.Ended(
            State.FAILED,
            Reason.AGENT_ERROR,
            role
                + " is rate-limited until "
                + limit.until().truncatedTo(ChronoUnit.SECONDS)
                + ", and waits.rate_limit_minutes allows no more waiting. Resume the session then, or raise that setting with rallish config set. "
                + limit.detail());
  }

  static Event answer(Session session, Command.Answer answer) {
    if (!session.heldFor(WaitingFor.APPROVAL)) {
      throw Refusal.notNow(
          "session " + session.id() + " is not waiting for an approval",
          "See its state: rallish session show " + session.id());
    }
    return new Event.Released(WaitingFor.APPROVAL, answer.granted(), answer.why());
  }
}
