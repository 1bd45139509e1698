package dev.rallish.http;

import dev.rallish.a2a.A2aServer;
import dev.rallish.config.ConfigFile;
import dev.rallish.dispatch.Dispatches;
import dev.rallish.drain.Runs;
import dev.rallish.ledger.Ledger;
import dev.rallish.overview.Overviews;
import dev.rallish.overview.ProjectStandings;
import dev.rallish.overview.Standups;
import dev.rallish.preset.Presets;
import dev.rallish.schedule.Schedules;
import dev.rallish.service.History;
import dev.rallish.service.Sessions;
import dev.rallish.tasks.Planner;
import dev.rallish.tasks.Tasks;
import dev.rallish.team.place.TeamPlaces;
import dev.rallish.watch.Watches;

/** What the routes call. */
public record Services(
    ConfigFile config,
    Sessions sessions,
    History history,
    Presets presets,
    A2aServer a2a,
    Ledger ledger,
    Tasks tasks,
    Planner planner,
    Runs runs,
    TeamPlaces teams,
    Dispatches dispatches,
    Watches watches,
    Schedules schedules,
    ProjectStandings projects,
    Standups standups,
    Overviews overviews,
    Passes passes) {}
