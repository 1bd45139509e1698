package dev.rallish.engine.session;

import dev.rallish.contract.SessionView;
import dev.rallish.contract.SessionView.Activity;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Converts a session to the public records of the contract. */
public final class SessionViews {
  private SessionViews() {}

  /** As of its last event, with nobody listening. */
  public static SessionView of(Session session) {
    return of(session, session.metadata().updatedAt(), Set.of());
  }

  public static SessionView of(Session session, Instant now, Set<String> listening) {
    Plan plan = session.plan();
    WorkLocation place = plan.place();
    Hold hold = session.hold();
    Event.Ended ending = session.ending();
    Instant heldSince = session.running() ? session.metadata().heldSince() : null;
    return new SessionView(
        plan.id(),
        plan.preset(),
        plan.task(),
        place == null ? null : place.repo(),
        session.state(),
        ending == null ? null : ending.reason(),
        ending == null ? null : ending.detail(),
        session.progress().verified(),
        session.progress().approved(),
        session.running() ? session.baton().holder() : null,
        heldSince,
        heldSince == null ? null : Math.max(0, Duration.between(heldSince, now).toSeconds()),
        plan.roleIds().stream().filter(listening::contains).toList(),
        session.due() == Session.Due.LIVE_SEAT
            ? SessionView.WaitingFor.SEAT
            : hold == null ? null : hold.kind(),
        hold == null ? null : hold.until(),
        hold == null ? null : hold.about(),
        activity(session.due()),
        session.baton().turns(),
        session.stallCounters().rejections(),
        last(session),
        session.spend().total(),
        session.spend().knownCost(),
        session.budget(),
        session.spend().ran().toMillis() / 1000.0,
        plan.roles().stream()
            .filter(role -> takesPart(session, role))
            .map(role -> role(session, role))
            .toList(),
        tests(session),
        place == null ? null : place.folder(),
        place == null ? null : place.branch(),
        place != null && place.checkpoints(),
        session.metadata().forkedFrom(),
        session.metadata().rewoundTo(),
        plan.notices(),
        plan.labels(),
        session.metadata().createdAt(),
        session.metadata().updatedAt());
  }

  private static boolean takesPart(Session session, Role role) {
    return role.regular()
        || role.id().equals(session.baton().holder())
        || session.recentTurns().seat(role.id()).last() != null;
  }

  private static SessionView.RoleView role(Session session, Role role) {
    Engine engine = session.engine(role.id());
    TeamPosition position = role.post();
    return new SessionView.RoleView(
        role.id(),
        engine.runtime(),
        engine.model(),
        position == null ? null : position.member(),
        position == null ? null : position.why());
  }

  static SessionView.@Nullable Tests tests(Session session) {
    String command = session.plan().rules().testCommand();
    return command == null
        ? null
        : new SessionView.Tests(
            command, session.progress().currentTests().map(TestRun::passed).orElse(null));
  }

  static SessionView.@Nullable Last last(Session session) {
    return session
        .recentTurns()
        .last()
        .map(turn -> new SessionView.Last(turn.role(), turn.report().summary()))
        .orElse(null);
  }

  private static @Nullable Activity activity(Session.Due due) {
    return switch (due) {
      case TURN, LIVE_SEAT -> Activity.TURN;
      case TESTS -> Activity.TESTS;
      case COMPACTION -> Activity.COMPACTION;
      case HELD, NOTHING -> null;
    };
  }
}
