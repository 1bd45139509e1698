package dev.rallish.daemon;

import dev.rallish.adapters.process.Launcher;
import dev.rallish.api.a2a.A2aServer;
import dev.rallish.api.http.Passes;
import dev.rallish.api.http.Services;
import dev.rallish.engine.ledger.Ledger;
import dev.rallish.engine.ledger.SharedCaps;
import dev.rallish.engine.preset.Presets;
import dev.rallish.engine.prompt.Prompts;
import dev.rallish.engine.runner.Cooldowns;
import dev.rallish.engine.runner.Pools;
import dev.rallish.engine.runner.Runner;
import dev.rallish.engine.runner.Runtimes;
import dev.rallish.engine.runner.Toolkit;
import dev.rallish.engine.runner.Workspaces;
import dev.rallish.engine.service.History;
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
import dev.rallish.repo.team.sessions.Minutes;
import dev.rallish.repo.team.sessions.Muster;
import dev.rallish.repo.team.storage.TeamPlaces;
import dev.rallish.repo.team.storage.TeamUser;
import dev.rallish.reports.notify.Notifier;
import dev.rallish.reports.overview.Feed;
import dev.rallish.reports.overview.Overviews;
import dev.rallish.reports.overview.ProjectStandings;
import dev.rallish.reports.overview.Standups;
import java.io.IOException;
import java.security.SecureRandom;

/** The broker's parts, put together. */
record Broker(
    Launcher launcher,
    Runner runner,
    SessionStore store,
    Minutes minutes,
    Notifier notifier,
    JobRecovery recovery,
    Services services) {

  static Broker in(Home home, Surroundings surroundings) throws IOException {
    Environment environment = surroundings.environment();
    Clock clock = surroundings.clock();
    Parts parts = Parts.in(home, surroundings.runtimes());
    Launcher launcher = parts.launcher();
    Runtimes runtimes = parts.runtimes();
    ConfigFile config = parts.config();
    Presets presets = parts.presets();
    var workspaces =
        new Workspaces(new Exclusions(home.root().toRealPath(), runtimes.placeholders()), launcher);
    var ledger = new Ledger(home, config, clock);
    var tools =
        new Toolkit(
            runtimes,
            launcher,
            workspaces,
            new Prompts(),
            config,
            new Cooldowns(home.limits(), config, clock),
            new SharedCaps(ledger, config),
            new Pools(),
            clock);
    var runner = new Runner(tools, environment);
    var store = new SessionStore(home, clock, new SecureRandom(), runner::recover);

    var feed = new Feed();
    store.watchedBy(feed);
    var history = new History(store, runner, workspaces, environment, clock, ledger::archive);
    var projects = new Projects(home);
    var sessions =
        new Sessions(
            store,
            runner,
            tools,
            presets,
            history,
            (request, itsEnvironment) ->
                new Muster(new TeamUser(home, itsEnvironment.basics()), request),
            () -> projects.all().stream().map(Project::path).toList(),
            environment);
    var user = new TeamUser(home, environment.basics());
    var minutes = new Minutes(user);
    var a2a = new A2aServer(sessions, history, presets, config);
    var jobs = new JobRunner(home.jobs(), sessions, tools, environment);
    var recovery = new JobRecovery(jobs);
    var teamJobs = new TeamJobs(home, jobs);
    sessions.scheduleCeremoniesWith(teamJobs);
    var dispatches = new Dispatches(home, jobs, surroundings.github());
    var notifier = new Notifier(config, launcher, home);
    runner.onStart(
        (log, itsEnvironment) -> {
          ledger.track(log.session().id());
          a2a.running(log);
          minutes.attend(log);
          recovery.sessionRuns(log, itsEnvironment);
          recovery.afterRecovery(() -> dispatches.sessionRuns(log, itsEnvironment));
          notifier.attend(log, itsEnvironment);
        });
    var boards = new Boards(clock::wall);

    var tasks = new Tasks(boards, new ActiveRuns(home, jobs), home, new SecureRandom());
    var runs = new BoardRuns(home, tasks, jobs);
    var planner = new Planner(sessions, tasks);
    var teams = new TeamPlaces(user);

    var watches = new Watches(new Watches.Parts(home, sessions, dispatches, tasks, runs, clock));
    return new Broker(
        launcher,
        runner,
        store,
        minutes,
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
            new ProjectStandings(projects, sessions, ledger, watches),
            new Standups(sessions, tasks, dispatches, ledger, projects),
            new Overviews(store, feed, tasks, dispatches, ledger, projects, config),
            new Passes(home, clock::wall)));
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
