package dev.rallish.engine.service;

import dev.rallish.contract.StartRequest;
import dev.rallish.engine.preset.Preset;
import dev.rallish.engine.session.Role;
import java.util.ArrayList;
import java.util.List;

/** Fills a preset's roles for one session: overrides, then the team's members, then runtimes. */
record Crewing(TeamSeating team, Casting casting, List<String> runtimes) {
  /**
   * The result of filling the roles.
   *
   * @param preset with its roles as they will run
   */
  record Crew(Preset preset, Backing backing, List<String> notices) {}

  Crew fill(Preset written, List<StartRequest.RoleOverride> overrides) {
    Preset seated =
        team.seat(written.with(Casting.overridden(written.roles(), overrides)), runtimes);
    var notices = new ArrayList<>(team.notices());
    List<Role> roles = casting.cast(seated.roles(), notices::add);
    notices.addAll(casting.check(roles));
    return new Crew(seated.with(roles), new Backing(team.context(roles), team.memory()), notices);
  }
}
