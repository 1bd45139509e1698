package dev.rallish.engine.service;

import dev.rallish.contract.StartRequest;
import dev.rallish.engine.preset.Preset;
import dev.rallish.engine.session.Role;
import java.util.ArrayList;
import java.util.List;

/** Fills a preset's roles for one session: overrides, then the team's members, then runtimes. */
record RoleAssigner(SessionTeam team, RuntimeSelector selector, List<String> runtimes) {
  /**
   * The result of filling the roles.
   *
   * @param preset with its roles as they will run
   */
  record AssignedRoles(Preset preset, TeamContext teamContext, List<String> notices) {}

  AssignedRoles assign(Preset written, List<StartRequest.RoleOverride> overrides) {
    Preset seated =
        team.assignMembers(
            written.with(RuntimeSelector.applyOverrides(written.roles(), overrides)), runtimes);
    var notices = new ArrayList<>(team.notices());
    List<Role> roles = selector.select(seated.roles(), notices::add);
    notices.addAll(selector.check(roles));
    return new AssignedRoles(
        seated.with(roles), new TeamContext(team.context(roles), team.memory()), notices);
  }
}
