package dev.rallish.reports.overview;

import dev.rallish.contract.CostReport;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.Standup;
import dev.rallish.contract.State;
import dev.rallish.contract.TaskFilter;
import dev.rallish.contract.TaskView;
import dev.rallish.engine.ledger.CostReports;
import dev.rallish.engine.ledger.Ledger;
import dev.rallish.engine.service.Sessions;
import dev.rallish.engine.session.Event;
import dev.rallish.jobs.dispatch.Dispatches;
import dev.rallish.repo.board.Tasks;
import dev.rallish.repo.project.Project;
import dev.rallish.repo.project.Projects;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Summarizes one day. The work in progress, blocked or waiting is always shown in its current
 * state.
 */
public record StandupReporter(
    Sessions sessions, Tasks tasks, Dispatches dispatches, Ledger ledger, Projects projects) {

  /** Returns the standup for one repository, or for all repositories if {@code repo} is null. */
  public Standup of(LocalDate day, @Nullable Path repo) {
    List<SessionView> all =
        sessions.list().stream()
            .filter(
                session ->
                    repo == null
                        || (session.repo() != null && Path.of(session.repo()).startsWith(repo)))
            .toList();
    List<SessionView> ofTheDay =
        all.stream()
            .filter(
                session ->
                    !dayOf(session.createdAt()).isAfter(day)
                        && !dayOf(session.updatedAt()).isBefore(day))
            .toList();
    var done = new ArrayList<Standup.Line>();
    var underWay = new ArrayList<Standup.Line>();
    var blocked = new ArrayList<Standup.Line>();
    var waiting = new ArrayList<Standup.Line>();
    var dispatched = new HashSet<String>();
    for (SessionView session : all.reversed()) {
      LocalDate last = dayOf(session.updatedAt());
      // A task is listed instead of its sessions. For a dispatch, only the latest session is
      // listed.
      boolean listedSeparately =
          !session.labels().containsKey("task")
              && (!session.labels().containsKey("dispatch") || dispatched.add(session.folder()));
      if (session.waitsForAPerson()
          && (session.state() == State.RUNNING
              || (listedSeparately
                  && !last.isBefore(day.minusDays(AttentionItems.MAX_AGE.toDays()))))) {
        waiting.add(
            line(
                session,
                session.waitingAbout() != null
                    ? "Approve or deny: " + session.waitingAbout()
                    : session.detail()));
      } else if (listedSeparately && session.state() == State.RUNNING) {
        underWay.add(line(session, session.holder() + " has the turn"));
      } else if (listedSeparately
          && last.equals(day)
          && (session.state() == State.COMPLETED || session.state() == State.FAILED)) {
        (session.state() == State.COMPLETED ? done : blocked).add(line(session, session.detail()));
      }
    }
    List<Path> repos =
        repo != null
            ? List.of(repo)
            : Stream.concat(
                    projects.all().stream().map(Project::path),
                    ofTheDay.stream().map(SessionView::repo).filter(Objects::nonNull))
                .distinct()
                .map(Path::of)
                .filter(Files::isDirectory)
                .toList();
    var seen = new HashSet<String>();
    for (Path each : repos) {
      for (TaskView task :
          tasks.list(each, new TaskFilter(true, List.of(), null, null, null, false))) {
        List<Standup.Line> section =
            switch (task.state()) {
              case DONE -> dayOf(task.updatedAt()).equals(day) ? done : null;
              case IN_PROGRESS, IN_REVIEW -> underWay;
              case BLOCKED -> blocked;
              case NEEDS_HUMAN -> waiting;
              case READY -> task.human() ? waiting : null;
              case PENDING, CANCELED -> null;
            };
        if (section != null && !task.isEpic() && seen.add(task.id())) {
          section.add(
              new Standup.Line("task", task.id(), each.toString(), task.title(), task.reason()));
        }
      }
    }
    dispatches.all().stream()
        .filter(
            view -> view.fault() != null && (repo == null || view.repo().equals(repo.toString())))
        .forEach(
            view ->
                blocked.add(
                    new Standup.Line(
                        "dispatch", view.name(), view.repo(), view.title(), view.detail())));
    CostReport.Row cost = CostReports.between(ledger, day, day, repo);
    return new Standup(
        day,
        done,
        underWay,
        blocked,
        waiting,
        ofTheDay.reversed().stream().flatMap(session -> decisions(session, day).stream()).toList(),
        cost.usage().totalTokens(),
        cost.usage().costUsd(),
        cost.knownCostUsd());
  }

  private List<Standup.Line> decisions(SessionView session, LocalDate day) {
    var made = new LinkedHashSet<Standup.Line>();
    sessions
        .lookUp(session.id())
        .ifPresent(
            log ->
                log.replay(
                    (_, event, after) -> {
                      if (event instanceof Event.TurnFinished turn
                          && dayOf(after.metadata().updatedAt()).equals(day)) {
                        turn.report()
                            .decisions()
                            .forEach(
                                each ->
                                    made.add(
                                        new Standup.Line(
                                            "session",
                                            session.id(),
                                            session.repo(),
                                            each.what(),
                                            each.why())));
                      }
                    }));
    return List.copyOf(made);
  }

  private static Standup.Line line(SessionView session, @Nullable String detail) {
    return new Standup.Line(
        "session", session.id(), session.repo(), AttentionItems.title(session), detail);
  }

  private static LocalDate dayOf(Instant time) {
    return LocalDate.ofInstant(time, ZoneId.systemDefault());
  }
}
