package dev.rallish.daemon;

import dev.rallish.a2a.A2aServer;
import dev.rallish.adapters.process.Launcher;
import dev.rallish.config.ConfigFile;
import dev.rallish.dispatch.Dispatches;
import dev.rallish.drain.Roll;
import dev.rallish.drain.Runs;
import dev.rallish.drain.Works;
import dev.rallish.env.Environment;
import dev.rallish.home.Home;
import dev.rallish.http.Passes;
import dev.rallish.http.Services;
import dev.rallish.ledger.Ledger;
import dev.rallish.ledger.SharedCaps;
import dev.rallish.notify.Notifier;
import dev.rallish.overview.Feed;
import dev.rallish.overview.Overviews;
import dev.rallish.overview.ProjectStandings;
import dev.rallish.overview.Standups;
import dev.rallish.preset.Presets;
import dev.rallish.project.Projects;
import dev.rallish.prompt.Prompts;
import dev.rallish.runner.Cooldowns;
import dev.rallish.runner.Pools;
import dev.rallish.runner.Runner;
import dev.rallish.runner.Runtimes;
import dev.rallish.runner.Toolkit;
import dev.rallish.runner.Workspaces;
import dev.rallish.schedule.Schedules;
import dev.rallish.service.History;
import dev.rallish.service.Sessions;
import dev.rallish.store.Clock;
import dev.rallish.store.SessionStore;
import dev.rallish.tasks.Boards;
import dev.rallish.tasks.Planner;
import dev.rallish.tasks.Tasks;
import dev.rallish.team.crew.Minutes;
import dev.rallish.team.place.TeamPlaces;
import dev.rallish.team.place.TeamUser;
import dev.rallish.watch.Watches;
import dev.rallish.workspace.Exclusions;
import java.io.IOException;
import java.security.SecureRandom;
import java.time.InstantSource;
import java.util.Map;

/** The broker's parts, put together. */
record Broker(
    Launcher launcher,
    Runner runner,
    SessionStore store,
    Minutes minutes,
    Notifier notifier,
    Services services) {

  static Broker in(Home home, Map<String, String> variables) throws IOException {
    var environment = new Environment(variables);
    Parts parts = Parts.in(home);
    Launcher launcher = parts.launcher();
    Runtimes runtimes = parts.runtimes();
    ConfigFile config = parts.config();
    Presets presets = parts.presets();
    var workspaces =
        new Workspaces(new Exclusions(home.root().toRealPath(), runtimes.placeholders()), launcher);
    var ledger = new Ledger(home, config);
    var tools =
        new Toolkit(
            runtimes,
            launcher,
            workspaces,
            new Prompts(),
            config,
            new Cooldowns(home.limits(), config),
            new SharedCaps(ledger, config),
            new Pools());
    var runner = new Runner(tools, environment);
    var store = new SessionStore(home, Clock.SYSTEM, new SecureRandom(), runner::recover);

    var feed = new Feed();
    store.watchedBy(feed);
    var history =
        new History(store, runner, workspaces, environment, Clock.SYSTEM, ledger::archive);
    var sessions = new Sessions(store, runner, tools, presets, history, home, environment);
    var user = new TeamUser(home, environment.basics());
    var minutes = new Minutes(user);
    var a2a = new A2aServer(sessions, history, presets, config);
    var dispatches = new Dispatches(home, sessions, tools, environment);
    var notifier = new Notifier(config, launcher, home);
    runner.onStart(
        (log, itsEnvironment) -> {
          ledger.track(log.session().id());
          a2a.running(log);
          minutes.attend(log);
          dispatches.attend(log, itsEnvironment);
          notifier.attend(log, itsEnvironment);
        });
    var boards = new Boards(InstantSource.system());
    var roll = new Roll(home, sessions);
    var tasks = new Tasks(boards, roll, home, new SecureRandom());
    var runs = new Runs(new Works(home, tasks, sessions, tools, environment), roll);
    var planner = new Planner(sessions, tasks);
    var teams = new TeamPlaces(user);
    var projects = new Projects(home);
    var watches = new Watches(new Watches.Parts(home, sessions, dispatches, tasks, runs));
    return new Broker(
        launcher,
        runner,
        store,
        minutes,
        notifier,
        new Services(
            config,
            sessions,
            history,
            presets,
            a2a,
            ledger,
            tasks,
            planner,
            runs,
            teams,
            dispatches,
            watches,
            new Schedules(home, sessions, teams),
            new ProjectStandings(projects, sessions, ledger, watches),
            new Standups(sessions, tasks, dispatches, ledger, projects),
            new Overviews(store, feed, tasks, dispatches, ledger, projects, config),
            new Passes(home, InstantSource.system())));
  }
}
