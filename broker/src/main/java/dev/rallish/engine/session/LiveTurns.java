package dev.rallish.engine.session;

import static java.util.stream.Collectors.joining;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.TurnOffer;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The rules for live seats, which connect and ask for their turn. */
public final class LiveTurns {
  private LiveTurns() {}

  /** Refuses a listener that names no role, or whose session has spent its budget. */
  public static void checkListener(Session session, String role) {
    requireRole(session, role, Refusal.Kind.INVALID);
    requireBudget(session);
  }

  /** What the role is told, if it holds the baton. */
  public static Optional<TurnOffer> offer(Session session, String role) {
    if (!session.running()
        || session.hold() != null
        || session.baton().stage() == Baton.Stage.JUDGING
        || !session.baton().holder().equals(role)) {
      return Optional.empty();
    }
    Seat.LastTurn last = session.recentTurns().seat(role).last();
    WorkLocation place = session.plan().place();
    return Optional.of(
        new TurnOffer(
            session.id(),
            session.baton().turn(),
            role,
            session.plan().task(),
            SessionViews.last(session),
            session.recentTurns().scratch().text(),
            session.budgetStatus().remaining(),
            session.recentTurns().remarksFor(role),
            session.recentTurns().turns().stream()
                .filter(recorded -> last == null || recorded.turn() > last.turn())
                .map(
                    recorded ->
                        new TurnOffer.Spoken(
                            recorded.turn(),
                            recorded.role(),
                            recorded.report().summary(),
                            recorded.report().status(),
                            recorded.report().verdict()))
                .toList(),
            instructions(session.plan(), role, last == null),
            place == null ? null : place.folder(),
            SessionViews.tests(session),
            session
                .progress()
                .currentTests()
                .filter(run -> !run.passed())
                .map(TestRun::output)
                .orElse(null),
            session.plan().rules().exitWhen().contains(ExitCondition.REVIEWER_APPROVED)
                && session.progress().canBeApprovedBy(role, session.plan())));
  }

  /** On its first turn a live seat is also told what a spawned one would be. */
  private static @Nullable String instructions(Plan plan, String role, boolean first) {
    String text =
        Stream.concat(
                Stream.ofNullable(plan.role(role).prompt()),
                plan.context().stream()
                    .filter(promptSection -> first && promptSection.isFor(role))
                    .map(PromptSection::markdown))
            .collect(joining("\n\n"));
    return text.isEmpty() ? null : text;
  }

  /** Whether to accept the report. Returns false, without an error, if it was already accepted. */
  static boolean accept(Session session, Command.PassBaton report) {
    Baton baton = session.baton();
    if (sentBefore(session, report)) {
      return false;
    }
    requireBudget(session);
    if (!session.running()) {
      throw Refusal.notNow(
          SessionRefusals.describeState(session),
          session.state().resumable()
              ? "Resume it with: rallish session resume " + session.id()
              : "It accepts no more turns.");
    }
    requireRole(session, report.as(), Refusal.Kind.NOT_NOW);
    if (session.due() != Session.Due.LIVE_SEAT || !baton.holder().equals(report.as())) {
      String why =
          baton.stage() == Baton.Stage.JUDGING
              ? "the broker is checking the turn of " + baton.holder()
              : baton.holder()
                  + " holds the baton"
                  + (session.due() == Session.Due.TURN ? ", and the broker runs its agent" : "");
      throw Refusal.notNow(
          "it is not the turn of " + report.as() + ": " + why,
          "Wait for the baton: rallish rally join --session-id "
              + session.id()
              + " --as "
              + report.as());
    }
    if (report.turn() != null && report.turn() != baton.turn()) {
      throw Refusal.notNow(
          baton.holder() + " holds turn " + baton.turn() + ", not turn " + report.turn(),
          "Report on the turn that you were given.");
    }
    String handoffTo = report.report().handoffTo();
    if (handoffTo != null && session.plan().named(handoffTo).isEmpty()) {
      requireRole(session, handoffTo, Refusal.Kind.INVALID);
    }
    return true;
  }

  /** Returns who gets the baton, or refuses if a person cannot take it now. */
  static String checkTake(Session session, @Nullable String to) {
    requireBudget(session);
    String holder = session.baton().holder();
    if (!session.running()) {
      throw Refusal.notNow(SessionRefusals.describeState(session), "Nobody holds its baton.");
    }
    if (session.due() != Session.Due.LIVE_SEAT) {
      throw Refusal.notNow(
          "the broker is running or checking the turn of "
              + holder
              + ", and only a live seat's baton can be taken",
          "Stop it with: rallish session interrupt " + session.id());
    }
    String next = to == null ? TurnOrder.after(session, holder, null) : to;
    requireRole(session, next, Refusal.Kind.INVALID);
    if (next.equals(holder)) {
      throw Refusal.notNow(
          holder + " holds the baton already",
          "Name another role, or take the turn yourself as " + holder + ".");
    }
    return next;
  }

  private static boolean sentBefore(Session session, Command.PassBaton report) {
    Integer turn = report.turn();
    Seat.LastTurn last = session.recentTurns().seat(report.as()).last();
    return turn != null
        && turn > 0
        && last != null
        && turn <= last.turn()
        && session.plan().role(report.as()).live()
        && session.recentTurns().turns().stream()
            .noneMatch(recorded -> recorded.turn() == turn && !recorded.role().equals(report.as()));
  }

  private static void requireBudget(Session session) {
    Optional<Event.Ended> ending =
        session.running() ? EndingRules.byBudget(session) : Optional.ofNullable(session.ending());
    if (ending.isPresent() && ending.get().reason().budgetFlag().isPresent()) {
      throw SessionRefusals.budgetSpent(session, ending.get().reason(), ending.get().detail());
    }
  }

  private static void requireRole(Session session, String role, Refusal.Kind kind) {
    List<String> roles =
        session.plan().roles().stream().filter(each -> !each.specialist()).map(Role::id).toList();
    if (!roles.contains(role)) {
      String holder = session.running() ? " " + session.baton().holder() + " holds the baton." : "";
      throw new Refusal(
          kind,
          "session " + session.id() + " has no role \"" + Clip.line(role, 60) + "\"",
          Words.didYouMean(role, roles)
              + "Its roles are "
              + Words.list(roles, "and")
              + "."
              + holder);
    }
  }
}
