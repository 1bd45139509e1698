package dev.rallish.engine.session;

import dev.rallish.contract.Reason;
import dev.rallish.contract.Report;
import dev.rallish.contract.State;
import dev.rallish.engine.session.Event.Ended;
import dev.rallish.platform.text.Words;
import java.util.ArrayList;
import java.util.Optional;

/** The ways in which a session ends by itself, in their order of precedence. */
final class EndingRules {
  private EndingRules() {}

  /** The ending, if any, after a turn and its tests. */
  static Optional<Ended> afterTurn(Session session) {
    Rules rules = session.plan().rules();
    RecentTurns.RecordedTurn last = session.recentTurns().last().orElseThrow();
    StallCounters counters = session.stallCounters();

    if (last.report().status() == Report.Status.BLOCKED) {
      return needsHuman(
          Reason.AGENT_BLOCKED, last.role() + " needs you: " + last.report().summary());
    }
    if (session.progress().meets(rules)) {
      return Optional.of(new Ended(State.COMPLETED, Reason.GOALS_MET, goalsMet(session)));
    }
    if (TurnOrder.nobodyLeft(session)) {
      return needsHuman(
          Reason.LOCKED_OUT,
          "The work of "
              + Words.list(counters.lockout().barred(), "and")
              + " was rejected, and nobody else is left to revise it. Resuming the session removes the lockout.");
    }
    if (rules.hasGoals() && counters.rejections() >= rules.maxRework()) {
      return needsHuman(
          Reason.REWORK_CAP,
          "The work was rejected " + Words.count(counters.rejections(), "time") + ".");
    }
    if (rules.hasGoals()
        && rules.stallTurns() > 0
        && counters.unchangedTurns() >= rules.stallTurns()) {
      return needsHuman(
          Reason.STALLED,
          "Nothing changed in " + Words.count(counters.unchangedTurns(), "turn") + ".");
    }
    return byBudget(session);
  }

  /** A spent budget is a normal end only if {@code exit_when} lists it and has no goal. */
  static Optional<Ended> byBudget(Session session) {
    Rules rules = session.plan().rules();
    return session
        .budgetStatus()
        .firstSpent()
        .map(
            spent -> {
              boolean listed =
                  rules.exitWhen().stream()
                      .anyMatch(condition -> condition.accepts(spent.reason()));
              boolean costUnknown =
                  spent.reason() == Reason.COST_EXHAUSTED
                      && session.budgetStatus().hasUnknownCostUnderCap();
              return new Ended(
                  listed && !rules.hasGoals() && !costUnknown ? State.COMPLETED : State.EXHAUSTED,
                  spent.reason(),
                  spent.detail());
            });
  }

  static Ended byStop(Session session, StopCause how, String detail) {
    return switch (how) {
      case CANCEL -> new Ended(State.CANCELED, Reason.ENDED_BY_USER, detail);
      case END ->
          new Ended(
              session.plan().rules().hasGoals() ? State.CANCELED : State.COMPLETED,
              Reason.ENDED_BY_USER,
              detail);
      case INTERRUPT -> new Ended(State.INTERRUPTED, Reason.ENDED_BY_USER, detail);
      case DAEMON_STOPPED -> new Ended(State.INTERRUPTED, Reason.DAEMON_STOPPED, detail);
      case CAP_REACHED -> new Ended(State.EXHAUSTED, Reason.COST_EXHAUSTED, detail);
      case OUT_OF_TOKENS -> new Ended(State.EXHAUSTED, Reason.TOKENS_EXHAUSTED, detail);
      case OUT_OF_TURNS -> new Ended(State.EXHAUSTED, Reason.TURNS_EXHAUSTED, detail);
      case OUT_OF_TIME -> new Ended(State.EXHAUSTED, Reason.DEADLINE_PASSED, detail);
      case CANNOT_START -> new Ended(State.FAILED, Reason.AGENT_ERROR, detail);
      case BROKER_ERROR -> new Ended(State.FAILED, Reason.BROKER_ERROR, detail);
    };
  }

  private static Optional<Ended> needsHuman(Reason reason, String detail) {
    return Optional.of(new Ended(State.NEEDS_HUMAN, reason, detail));
  }

  private static String goalsMet(Session session) {
    Progress progress = session.progress();
    var facts = new ArrayList<String>();
    facts.add(progress.approved() ? "The work is approved" : "The work is reported done");
    facts.add(
        progress
            .currentTests()
            .map(run -> run.passed() ? "the tests pass" : "the tests fail")
            .orElse("no tests were run"));
    if (!progress.changed()) {
      facts.add("no file changed");
    }
    return Words.list(facts, "and") + ".";
  }
}
