package dev.rallish.engine.service;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.adapters.process.Executables;
import dev.rallish.contract.Budget;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.Teamwork;
import dev.rallish.engine.session.Plan;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.Rules;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.workspace.TestCommands;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/**
 * The settings that a checked request for a session results in.
 *
 * @param guessTests whether the test command must still be detected in the work folder
 */
public record SessionSettings(
    String preset,
    List<Role> roles,
    Rules rules,
    boolean guessTests,
    Budget budget,
    List<String> notices) {

  /** The test command that a session in this folder would have. */
  public Optional<String> testCommand(Path folder, Environment environment) {
    return guessTests
        ? detectTestCommand(folder, environment)
        : Optional.ofNullable(rules.testCommand());
  }

  /**
   * Whether a session has everything that this request names: its preset, test command, role
   * overrides, variables and team.
   *
   * @param asked the local part of the request that these settings came from
   */
  public boolean matches(Plan plan, StartRequest.Local asked) {
    return preset.equals(plan.preset())
        && (asked.test() == null || Objects.equals(rules.testCommand(), plan.rules().testCommand()))
        && plan.env().containsAll(requireNonNullElse(asked.env(), List.of()))
        && requireNonNullElse(asked.roles(), List.<StartRequest.RoleOverride>of()).stream()
            .allMatch(override -> sameAgent(plan, override.id()))
        && (asked.team() == null || sameTeam(plan, asked.team()));
  }

  private boolean sameAgent(Plan plan, String id) {
    return roles.stream()
        .filter(role -> role.id().equals(id) && plan.roleIds().contains(id))
        .allMatch(
            role ->
                role.engine().equals(plan.role(id).engine())
                    && role.command().equals(plan.role(id).command()));
  }

  private boolean sameTeam(Plan plan, Teamwork asked) {
    if (asked.use() == Teamwork.Use.NONE) {
      return plan.team() == null;
    }
    List<String> seated = membersIn(plan.roles());
    List<String> wanted = membersIn(roles);
    return asked.member() == null
        ? wanted.isEmpty() || !seated.isEmpty()
        : wanted.stream().filter(asked.member()::equalsIgnoreCase).allMatch(seated::contains);
  }

  private static List<String> membersIn(List<Role> roles) {
    return roles.stream()
        .filter(role -> role.regular() && role.post() != null)
        .map(Role::displayName)
        .toList();
  }

  public static Optional<String> detectTestCommand(Path folder, Environment environment) {
    return TestCommands.detect(
        folder, program -> Executables.find(program, environment.basics(), folder).isPresent());
  }
}
