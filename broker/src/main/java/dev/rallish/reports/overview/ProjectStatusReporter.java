package dev.rallish.reports.overview;

import dev.rallish.contract.CostReport;
import dev.rallish.contract.ProjectView;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.State;
import dev.rallish.engine.ledger.CostReports;
import dev.rallish.engine.ledger.Ledger;
import dev.rallish.engine.service.Sessions;
import dev.rallish.jobs.watch.Watches;
import dev.rallish.repo.project.Project;
import dev.rallish.repo.project.Projects;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;

/** Reports the status of each registered project. */
public record ProjectStatusReporter(
    Projects projects, Sessions sessions, Ledger ledger, Watches watches) {
  public List<ProjectView> list() {
    List<SessionView> all = sessions.list();
    Optional<Project> active = projects.active();
    return projects.all().stream()
        .map(project -> view(project, active.equals(Optional.of(project)), all))
        .toList();
  }

  private ProjectView view(Project project, boolean active, List<SessionView> all) {
    List<SessionView> own =
        all.stream()
            .filter(
                session ->
                    session.repo() != null && Path.of(session.repo()).startsWith(project.folder()))
            .toList();
    int running = (int) own.stream().filter(session -> session.state() == State.RUNNING).count();
    int waiting = (int) own.stream().filter(SessionView::waitsForAPerson).count();
    LocalDate today = ledger.today();
    CostReport.Row month =
        CostReports.between(ledger, today.withDayOfMonth(1), today, project.folder());
    ProjectView.Standing state =
        !Files.isDirectory(project.folder())
            ? ProjectView.Standing.MISSING
            : waiting > 0
                ? ProjectView.Standing.NEEDS_HUMAN
                : running > 0
                    ? ProjectView.Standing.RUNNING
                    : watches.watching(project.folder())
                        ? ProjectView.Standing.WATCHING
                        : ProjectView.Standing.IDLE;
    return new ProjectView(
        project.name(),
        project.path(),
        project.origin(),
        active,
        state,
        running,
        waiting,
        month.usage().totalTokens(),
        month.usage().costUsd(),
        month.knownCostUsd());
  }
}
