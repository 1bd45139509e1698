package dev.rallish.daemon;

import dev.rallish.adapters.process.Launcher;
import dev.rallish.api.a2a.A2aServer;
import dev.rallish.api.http.BrowserCredentials;
import dev.rallish.api.http.Services;
import dev.rallish.engine.ledger.Ledger;
import dev.rallish.engine.ledger.SharedCaps;
import dev.rallish.engine.preset.Presets;
import dev.rallish.engine.prompt.Prompts;
import dev.rallish.engine.runner.BudgetPools;
import dev.rallish.engine.runner.Cooldowns;
import dev.rallish.engine.runner.Runner;
import dev.rallish.engine.runner.RunnerServices;
import dev.rallish.engine.runner.Runtimes;
import dev.rallish.engine.runner.Workspaces;
import dev.rallish.engine.service.SessionHistory;
import dev.rallish.engine.service.Sessions;
import dev.rallish.engine.store.Clock;
import dev.rallish.engine.store.SessionStore;
import dev.rallish.jobs.boardrun.ActiveRuns;
import dev.rallish.jobs.boardrun.BoardRuns;
import dev.rallish.jobs.dispatch.Dispatches;
import dev.rallish.jobs.plan.Planner;
import dev.rallish.jobs.plan.Plans;
import dev.rallish.jobs.runner.JobRecovery;
import dev.rallish.jobs.runner.JobRunner;
import dev.rallish.jobs.schedule.Schedules;
import dev.rallish.jobs.team.TeamJobs;
import dev.rallish.jobs.watch.Watches;
import dev.rallish.platform.config.ConfigFile;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.workspace.Exclusions;
import dev.rallish.repo.board.Boards;
import dev.rallish.repo.board.Tasks;
import dev.rallish.repo.project.Project;
import dev.rallish.repo.project.Projects;
import dev.rallish.repo.team.sessions.MemoryRecorder;
import dev.rallish.repo.team.sessions.TeamAssignment;
import dev.rallish.repo.team.storage.TeamPlaces;
import dev.rallish.repo.team.storage.TeamUser;
import dev.rallish.reports.notify.Notifier;
import dev.rallish.reports.overview.ActivityFeed;
import dev.rallish.reports.overview.OverviewReporter;
import dev.rallish.reports.overview.ProjectStatusReporter;
import dev.rallish.reports.overview.StandupReporter;
import java.io.IOException;
import java.security.SecureRandom;

/** The broker's parts, put together. */
record Broker(
    Launcher launcher,
    Runner runner,
    SessionStore store,
    MemoryRecorder minutes,
    Notifier notifier,
    JobRecovery recovery,
    Services services) {

  static Broker in(Home home, BrokerDependencies dependencies) throws IOException {
    Environment environment = dependencies.environment();
    Clock clock = dependencies.clock();
    SharedComponents components = SharedComponents.in(home, dependencies.runtimes());
    Launcher launcher = components.launcher();
    Runtimes runtimes = components.runtimes();
    ConfigFile config = components.config();
    Presets presets = components.presets();
    var workspaces =
        new Workspaces(new Exclusions(home.root().toRealPath(), runtimes.placeholders()), launcher);
    var ledger = new Ledger(home, config, clock);
    var tools =
        new RunnerServices(
            runtimes,
            launcher,
            workspaces,
            new Prompts(),
            config,
            new Cooldowns(home.rateLimitsFile(), config, clock),
            new SharedCaps(ledger, config),
            new BudgetPools(),
            clock);
    var runner = new Runner(tools, environment);
    var store = new SessionStore(home, clock, new SecureRandom(), runner::recover);

    var feed = new ActivityFeed();
    store.setGlobalListener(feed);
    var history =
        new SessionHistory(store, runner, workspaces, environment, clock, ledger::archive);
    var projects = new Projects(home);
    var sessions =
        new Sessions(
            store,
            runner,
            tools,
            presets,
            history,
            (request, itsEnvironment) ->
                new TeamAssignment(new TeamUser(home, itsEnvironment.basics()), request),
            () -> projects.all().stream().map(Project::path).toList(),
            environment);
    var user = new TeamUser(home, environment.basics());
    var memoryRecorder = new MemoryRecorder(user);
    var a2a = new A2aServer(sessions, history, presets, config);
    var jobs = new JobRunner(home.jobs(), sessions, tools, environment);
    var recovery = new JobRecovery(jobs);
    var teamJobs = new TeamJobs(home, jobs);
    sessions.scheduleCeremoniesWith(teamJobs);
    var dispatches = new Dispatches(home, jobs, dependencies.github());
    var notifier = new Notifier(config, launcher, home);
    runner.onStart(
        (log, itsEnvironment) -> {
          ledger.track(log.session().id());
          a2a.onSessionStart(log);
          memoryRecorder.track(log);
          recovery.sessionRuns(log, itsEnvironment);
          recovery.afterRecovery(() -> dispatches.sessionRuns(log, itsEnvironment));
          notifier.onSessionStart(log, itsEnvironment);
        });
    var boards = new Boards(clock::wall);

    var tasks = new Tasks(boards, new ActiveRuns(home, jobs), home, new SecureRandom());
    var runs = new BoardRuns(home, tasks, jobs);
    var planner = new Planner(sessions, tasks);
    var teams = new TeamPlaces(user);

    var watches =
        new Watches(new Watches.Dependencies(home, sessions, dispatches, tasks, runs, clock));
    return new Broker(
        launcher,
        runner,
        store,
        memoryRecorder,
        notifier,
        recovery,
        new Services(
            config,
            sessions,
            history,
            presets,
            a2a,
            ledger,
            tasks,
            planner,
            jobs,
            new Plans(home, jobs, planner),
            teamJobs,
            runs,
            teams,
            dispatches,
            watches,
            new Schedules(home, sessions, teams, clock),
            new ProjectStatusReporter(projects, sessions, ledger, watches),
            new StandupReporter(sessions, tasks, dispatches, ledger, projects),
            new OverviewReporter(store, feed, tasks, dispatches, ledger, projects, config, clock),
            new BrowserCredentials(home, clock::wall)));
  }

  /** Ends the processes that the last daemon left. Call it before any session can start. */
  void endOrphans() {
    launcher.sweep();
  }

  /** Resumes the work that the last daemon left. */
  void recover() {
    // Jobs first, so that no session takes a turn outside its job's budget.
    recovery.recover();
    store.recoverRunning();
    minutes.catchUp(store::lookUp);
    services.watches().resume();
    services.schedules().start();
  }

  /**
   * Returns once every agent is gone. The parts that start work stop before the parts that do it.
   */
  void shutDown() {
    services.schedules().close();
    services.jobs().close();
    services.watches().shutDown();
    services.jobs().shutDown();
    runner.shutDown();
    notifier.flush();
    launcher.close();
    services.a2a().close();
  }
}
