package dev.rallish.engine.session;

import dev.rallish.contract.Report;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Who gets the baton next, with lockouts and questions to specialists taken into account. */
public final class TurnOrder {
  private TurnOrder() {}

  /** The next holder, after a turn and its tests. */
  static String next(Session session) {
    RecentTurns.RecordedTurn last = session.recentTurns().last().orElseThrow();
    return askedSpecialist(session.plan(), last).map(Role::id).orElseGet(() -> nextWorker(session));
  }

  /** Like {@link #next}, but never a specialist: a question does not outlive its session. */
  public static String nextWorker(Session session) {
    return session
        .recentTurns()
        .last()
        .map(
            last ->
                session.plan().role(last.role()).specialist()
                        || askedSpecialist(session.plan(), last).isPresent()
                    ? asker(session)
                    : after(session, last.role(), last.report().handoffTo()))
        .orElse(session.plan().first());
  }

  /** Who follows {@code holder}. A role that is locked out is replaced by a standby, or skipped. */
  public static String after(Session session, String holder, @Nullable String handoffTo) {
    Plan plan = session.plan();
    return Stream.iterate(plan.after(holder, handoffTo), slot -> plan.after(slot, null))
        .limit(plan.roles().size())
        .flatMap(slot -> actingRole(session, slot).stream())
        .map(Role::id)
        .findFirst()
        .orElse(holder);
  }

  /** The role that currently takes the turns of a regular role. */
  public static Optional<Role> actingRole(Session session, String slot) {
    return availableRoles(session)
        .filter(role -> session.plan().slotOf(role).equals(slot))
        .findFirst();
  }

  /** The latest turn that was not a specialist's. */
  public static Optional<RecentTurns.RecordedTurn> lastNonSpecialistTurn(Session session) {
    return session.recentTurns().turns().reversed().stream()
        .filter(turn -> !session.plan().role(turn.role()).specialist())
        .findFirst();
  }

  /** Who gets the baton back from a specialist. */
  static String asker(Session session) {
    return lastNonSpecialistTurn(session)
        .map(
            turn ->
                session.stallCounters().lockout().locksOut(session.plan().role(turn.role()))
                    ? after(session, turn.role(), null)
                    : turn.role())
        .orElse(session.plan().first());
  }

  /** The specialist that this turn asked a question. */
  static Optional<Role> askedSpecialist(Plan plan, RecentTurns.RecordedTurn turn) {
    Report.Question question = turn.report().delegate();
    return question == null
        ? Optional.empty()
        : plan.specialistsOf(turn.role()).stream()
            .filter(
                role -> normalize(role.displayName()).equalsIgnoreCase(normalize(question.to())))
            .findFirst();
  }

  private static String normalize(String name) {
    return name.replaceFirst("\\.md$", "").replaceAll("[\\s@_-]", "");
  }

  /** Whether everybody who could revise the work is locked out. */
  static boolean nobodyLeft(Session session) {
    return !session.stallCounters().lockout().barred().isEmpty()
        && availableRoles(session).noneMatch(Role::doesWork);
  }

  private static Stream<Role> availableRoles(Session session) {
    return session.plan().roles().stream()
        .filter(role -> !role.specialist() && !session.stallCounters().lockout().locksOut(role));
  }
}
