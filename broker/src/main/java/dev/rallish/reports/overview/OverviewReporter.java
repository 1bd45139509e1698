package dev.rallish.reports.overview;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import dev.rallish.contract.CostReport;
import dev.rallish.contract.DispatchView;
import dev.rallish.contract.Json;
import dev.rallish.contract.Overview;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.State;
import dev.rallish.contract.TaskFilter;
import dev.rallish.contract.TaskState;
import dev.rallish.contract.TaskView;
import dev.rallish.engine.ledger.CostReports;
import dev.rallish.engine.ledger.Ledger;
import dev.rallish.engine.session.Engine;
import dev.rallish.engine.store.Clock;
import dev.rallish.engine.store.SessionIndex;
import dev.rallish.engine.store.SessionStore;
import dev.rallish.jobs.dispatch.Dispatches;
import dev.rallish.platform.config.Config;
import dev.rallish.platform.config.ConfigFile;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.board.Tasks;
import dev.rallish.repo.project.Projects;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Builds the overview that both dashboards show. */
public record OverviewReporter(
    SessionStore store,
    ActivityFeed feed,
    Tasks tasks,
    Dispatches dispatches,
    Ledger ledger,
    Projects projects,
    ConfigFile config,
    Clock clock) {
  private static final int MAX_LISTED = 100;
  private static final int MAX_RECENT = 12;
  private static final int MAX_ACTIVITY = 40;

  /**
   * Returns the overview of the project with this path or name, or of all projects if it is null.
   */
  public Overview of(@Nullable String project) {
    List<SessionIndex.Row> everything = store.index().rows();
    Config.Caps caps = config.lastValid().caps();
    LocalDate today = ledger.today();
    Map<String, String> names = names(everything);
    Path chosen = project == null ? null : choose(project, names);
    Predicate<@Nullable String> within =
        repo -> chosen == null || (repo != null && Path.of(repo).startsWith(chosen));
    List<SessionIndex.Row> rows =
        everything.stream().filter(row -> within.test(row.repo())).toList();
    List<SessionView> running =
        views(rows.stream().filter(row -> row.state() == State.RUNNING))
            .sorted(Comparator.comparing(SessionView::createdAt))
            .toList();
    List<DispatchView> dispatched =
        dispatches.all(projects.all().stream().map(each -> Path.of(each.path())).toList()).stream()
            .filter(view -> within.test(view.repo()))
            .toList();
    List<Overview.Need> needs =
        needs(rows, running, dispatched, names.keySet().stream().filter(within));
    List<SessionView> shown =
        running.stream().limit(MAX_LISTED).map(OverviewReporter::shortened).toList();
    Set<String> ids = rows.stream().map(SessionIndex.Row::id).collect(toSet());
    var doing = new TreeMap<String, String>();
    shown.forEach(
        session ->
            feed.latestOutput(session.id()).ifPresent(line -> doing.put(session.id(), line)));
    Map<Path, CostReport.Row> months =
        CostReports.byRepository(
            ledger, today.withDayOfMonth(1), names.keySet().stream().map(Path::of).toList());
    return new Overview(
        needs.stream().limit(MAX_LISTED).toList(),
        needs.size(),
        shown,
        doing,
        views(rows.stream().filter(row -> row.state() != State.RUNNING).limit(MAX_RECENT))
            .map(OverviewReporter::shortened)
            .toList(),
        shown.stream().flatMap(OverviewReporter::agents).limit(MAX_LISTED).toList(),
        feed.lines().stream()
            .filter(line -> ids.contains(line.session()))
            .limit(MAX_ACTIVITY)
            .toList(),
        dispatched.stream()
            .filter(view -> view.state() != DispatchView.Stage.CLEANED)
            .limit(MAX_LISTED)
            .toList(),
        rows.stream()
            .collect(toMap(row -> Json.word(row.state()), _ -> 1, Integer::sum, TreeMap::new)),
        names.entrySet().stream()
            .map(
                each ->
                    new Overview.Place(
                        each.getValue(),
                        each.getKey(),
                        spending(
                            requireNonNull(months.get(Path.of(each.getKey()))),
                            caps.projectMonthlyUsd())))
            .sorted(Comparator.comparing(Overview.Place::name))
            .toList(),
        // The daily cap covers all projects together, so today's spending does too.
        spending(CostReports.between(ledger, today, today, null), caps.dailyUsd()),
        caps.taskUsd());
  }

  /**
   * Maps paths to names, for the registered projects and for the folders of recent sessions outside
   * those projects.
   */
  private Map<String, String> names(List<SessionIndex.Row> rows) {
    var names = new LinkedHashMap<String, String>();
    projects.all().forEach(project -> names.put(project.path(), project.name()));
    List<Path> registered = names.keySet().stream().map(Path::of).toList();
    rows.stream()
        .map(SessionIndex.Row::repo)
        .filter(Objects::nonNull)
        .distinct()
        .map(Path::of)
        .filter(repo -> registered.stream().noneMatch(repo::startsWith))
        .limit(MAX_LISTED)
        .forEach(
            repo -> {
              String name = String.valueOf(repo.getFileName());
              names.put(repo.toString(), names.containsValue(name) ? repo.toString() : name);
            });
    return names;
  }

  private static Path choose(String project, Map<String, String> names) {
    return Path.of(
        names.entrySet().stream()
            .filter(each -> each.getValue().equalsIgnoreCase(project))
            .map(Map.Entry::getKey)
            .findFirst()
            .or(() -> Optional.of(project).filter(path -> path.startsWith("/")))
            .orElseThrow(
                () ->
                    new Refusal(
                        Refusal.Kind.NOT_FOUND,
                        "there is no project \"" + Clip.line(project, 80) + "\"",
                        names.isEmpty()
                            ? "Register one with: rallish project add"
                            : "It can be " + Words.list(names.values(), "or") + ".")));
  }

  private Stream<SessionView> views(Stream<SessionIndex.Row> rows) {
    return rows.flatMap(row -> store.view(row.id()).stream());
  }

  private List<Overview.Need> needs(
      List<SessionIndex.Row> rows,
      List<SessionView> running,
      List<DispatchView> dispatched,
      Stream<String> repos) {
    Instant oldest = clock.wall().minus(AttentionItems.MAX_AGE);
    // A stopped session of a board task is not listed, because the task is listed instead.
    Stream<SessionView> stopped =
        views(
            rows.stream()
                .filter(
                    row ->
                        row.state() != State.RUNNING
                            && (row.waitsForAPerson() || row.state() == State.FAILED)
                            && row.task() == null
                            && row.updatedAt().isAfter(oldest)));
    var seen = new HashSet<String>();
    return Stream.of(
            Stream.concat(running.stream(), stopped)
                .flatMap(session -> AttentionItems.of(session).stream()),
            repos.flatMap(
                repo ->
                    waitingTasks(repo).stream()
                        .filter(task -> seen.add(task.id() + task.createdAt()))
                        .flatMap(task -> AttentionItems.of(task, repo).stream())),
            dispatched.stream().flatMap(view -> AttentionItems.of(view).stream()))
        .flatMap(each -> each)
        .sorted(Comparator.comparing(Overview.Need::kind).thenComparing(Overview.Need::since))
        .toList();
  }

  private List<TaskView> waitingTasks(String repo) {
    try {
      return Files.isDirectory(Path.of(repo))
          ? tasks.list(
              Path.of(repo),
              new TaskFilter(
                  false, List.of(TaskState.READY, TaskState.NEEDS_HUMAN), null, null, null, false))
          : List.of();
    } catch (Refusal | UncheckedIOException e) {
      // A board that cannot be read, for example while it is edited, must not break the whole page.
      // The board's own view shows the error.
      return List.of();
    }
  }

  private static SessionView shortened(SessionView session) {
    var cut = new HashMap<String, Object>(Map.of("task", AttentionItems.title(session)));
    if (session.last() != null) {
      cut.put(
          "last",
          new SessionView.Last(session.last().role(), Clip.line(session.last().summary(), 240)));
    }
    return Json.MAPPER.convertValue(Json.merged(session, cut), SessionView.class);
  }

  private static Stream<Overview.Agent> agents(SessionView session) {
    return session.roles().stream()
        .map(
            role ->
                new Overview.Agent(
                    session.id(),
                    role.id(),
                    role.member(),
                    role.runtime(),
                    role.model(),
                    status(session, role)));
  }

  private static String status(SessionView session, SessionView.RoleView role) {
    if (role.id().equals(session.holder())
        && (session.waitingFor() != null || session.activity() == SessionView.Activity.TURN)) {
      return session.waitingFor() == null ? "working" : Json.word(session.waitingFor());
    }
    return !role.runtime().equals(Engine.LIVE)
        ? "waiting"
        : session.listening().contains(role.id()) ? "listening" : "away";
  }

  private static Overview.Spending spending(CostReport.Row row, @Nullable BigDecimal cap) {
    return new Overview.Spending(
        row.usage().totalTokens(), row.usage().costUsd(), row.knownCostUsd(), cap);
  }
}
