package dev.rallish.api.http;

import dev.rallish.api.a2a.A2aServer;
import dev.rallish.engine.ledger.Ledger;
import dev.rallish.engine.preset.Presets;
import dev.rallish.engine.service.SessionHistory;
import dev.rallish.engine.service.Sessions;
import dev.rallish.jobs.boardrun.BoardRuns;
import dev.rallish.jobs.dispatch.Dispatches;
import dev.rallish.jobs.plan.Planner;
import dev.rallish.jobs.plan.Plans;
import dev.rallish.jobs.runner.JobRunner;
import dev.rallish.jobs.schedule.Schedules;
import dev.rallish.jobs.team.TeamJobs;
import dev.rallish.jobs.watch.Watches;
import dev.rallish.platform.config.ConfigFile;
import dev.rallish.repo.board.Tasks;
import dev.rallish.repo.team.storage.TeamPlaces;
import dev.rallish.reports.overview.OverviewReporter;
import dev.rallish.reports.overview.ProjectStatusReporter;
import dev.rallish.reports.overview.StandupReporter;

/** What the routes call. */
public record Services(
    ConfigFile config,
    Sessions sessions,
    SessionHistory history,
    Presets presets,
    A2aServer a2a,
    Ledger ledger,
    Tasks tasks,
    Planner planner,
    JobRunner jobs,
    Plans plans,
    TeamJobs teamJobs,
    BoardRuns runs,
    TeamPlaces teams,
    Dispatches dispatches,
    Watches watches,
    Schedules schedules,
    ProjectStatusReporter projects,
    StandupReporter standups,
    OverviewReporter overviews,
    BrowserCredentials credentials) {}
