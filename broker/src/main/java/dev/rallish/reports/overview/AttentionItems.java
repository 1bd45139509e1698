package dev.rallish.reports.overview;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.DispatchView;
import dev.rallish.contract.Overview;
import dev.rallish.contract.Reason;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.TaskState;
import dev.rallish.contract.TaskView;
import dev.rallish.engine.session.Engine;
import dev.rallish.platform.text.Clip;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Optional;

/** Finds the sessions, tasks and dispatches that need a person. */
final class AttentionItems {
  /** A session that stopped longer ago than this counts as abandoned. */
  static final Duration MAX_AGE = Duration.ofDays(7);

  private static final int DETAIL_CHARS = 2_000;

  private AttentionItems() {}

  static Optional<Overview.Need> of(SessionView session) {
    return kindOf(session)
        .map(
            kind ->
                new Overview.Need(
                    kind,
                    session.id(),
                    session.repo(),
                    title(session),
                    detail(kind, session),
                    session.updatedAt()));
  }

  private static Optional<Overview.Kind> kindOf(SessionView session) {
    return Optional.ofNullable(
        switch (session.state()) {
          case RUNNING ->
              session.waitingFor() == SessionView.WaitingFor.APPROVAL
                  ? Overview.Kind.APPROVAL
                  : waitsForPersonInSeat(session) ? Overview.Kind.SEAT : null;
          case NEEDS_HUMAN ->
              session.reason() == Reason.AGENT_BLOCKED
                  ? Overview.Kind.QUESTION
                  : Overview.Kind.STUCK;
          case EXHAUSTED -> stoppedBySharedCap(session) ? Overview.Kind.CAP : Overview.Kind.BUDGET;
          case INTERRUPTED ->
              session.reason() == Reason.DAEMON_STOPPED ? Overview.Kind.INTERRUPTED : null;
          case FAILED -> Overview.Kind.FAILED;
          case COMPLETED, CANCELED -> null;
        });
  }

  /** In this case, raising the session's own budget would not help. */
  private static boolean stoppedBySharedCap(SessionView session) {
    BigDecimal own = session.budget().maxCostUsd();
    return session.reason() == Reason.COST_EXHAUSTED
        && (own == null || session.knownCostUsd().compareTo(own) < 0);
  }

  /**
   * False in a rally, because there the baton holder is an agent that works in its own terminal.
   */
  private static boolean waitsForPersonInSeat(SessionView session) {
    return session.waitingFor() == SessionView.WaitingFor.SEAT
        && session.roles().stream().anyMatch(role -> !role.runtime().equals(Engine.LIVE));
  }

  private static String detail(Overview.Kind kind, SessionView session) {
    String last = session.last() == null ? "" : session.last().summary();
    return switch (kind) {
      case APPROVAL -> requireNonNullElse(session.waitingAbout(), "");
      case QUESTION -> Clip.head(last, DETAIL_CHARS);
      case SEAT ->
          ("It is " + session.holder() + "'s turn. " + Clip.head(last, DETAIL_CHARS)).strip();
      default -> Clip.head(requireNonNullElse(session.detail(), ""), DETAIL_CHARS);
    };
  }

  static Optional<Overview.Need> of(TaskView task, String repo) {
    boolean needed =
        task.state() == TaskState.NEEDS_HUMAN || (task.state() == TaskState.READY && task.human());
    return Optional.of(task)
        .filter(_ -> needed && !task.isEpic())
        .map(
            _ ->
                new Overview.Need(
                    Overview.Kind.TASK,
                    task.id(),
                    repo,
                    task.title(),
                    Clip.head(
                        requireNonNullElse(task.reason(), "Only a person may do this task."),
                        DETAIL_CHARS),
                    task.updatedAt()));
  }

  static Optional<Overview.Need> of(DispatchView dispatch) {
    return Optional.of(dispatch)
        .filter(view -> view.fault() != null)
        .map(
            _ ->
                new Overview.Need(
                    Overview.Kind.DISPATCH,
                    dispatch.name(),
                    dispatch.repo(),
                    "#" + dispatch.number() + " " + dispatch.title(),
                    dispatch.detail() + ". " + dispatch.hint(),
                    dispatch.updatedAt()));
  }

  static String title(SessionView session) {
    return Clip.line(
        session
            .task()
            .strip()
            .lines()
            .findFirst()
            .orElse(requireNonNullElse(session.preset(), "rally")),
        200);
  }
}
