package dev.rallish.service;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.rallish.adapters.AgentRuntime;
import dev.rallish.config.Config;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.StartRequest;
import dev.rallish.env.Environment;
import dev.rallish.runner.Runtimes;
import dev.rallish.session.Engine;
import dev.rallish.session.Role;
import dev.rallish.text.Clip;
import dev.rallish.text.Words;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Decides who sits in each role, and checks that they can start. */
final class Casting {
  private final Runtimes runtimes;
  private final Config config;
  private final Environment environment;
  private final List<String> env;
  private final Path folder;

  Casting(
      Runtimes runtimes, Config config, Environment environment, List<String> env, Path folder) {
    this.runtimes = runtimes;
    this.config = config;
    this.environment = environment;
    this.env = env;
    this.folder = folder;
  }

  /** The roles with their overrides, and with {@code auto} resolved. */
  List<Role> cast(List<Role> written, List<StartRequest.RoleOverride> overrides) {
    var roles = new LinkedHashMap<String, Role>();
    written.forEach(role -> roles.put(role.id(), role));
    for (StartRequest.RoleOverride override : overrides) {
      Role role = roles.get(override.id());
      if (role == null) {
        throw Refusal.invalid(
            "the preset has no role \"" + Clip.line(override.id(), 60) + "\"",
            Words.didYouMean(override.id(), roles.keySet())
                + "Its roles are "
                + Words.list(roles.keySet(), "and")
                + ".");
      }
      roles.put(
          role.id(),
          role.on(
              new Engine(override.runtime(), override.model()),
              requireNonNullElse(override.command(), role.command())));
    }
    // Workers first, so that a reviewer can be from another vendor than they are.
    for (Role role : roles.values().stream().sorted(Comparator.comparing(Role::reviews)).toList()) {
      if (role.engine().runtime().equals(Engine.AUTO)) {
        List<String> taken =
            roles.values().stream()
                .filter(other -> other.reviews() != role.reviews())
                .map(other -> other.engine().runtime())
                .toList();
        roles.put(role.id(), role.withRuntime(pick(role, taken)));
      }
    }
    return List.copyOf(roles.values());
  }

  /**
   * Refuses if a role can start on none of its engines. Otherwise returns what the user should
   * hear.
   */
  List<String> check(List<Role> roles) {
    roles.forEach(this::requireEnforced);
    var notices = new LinkedHashSet<String>();
    for (Role role : roles.stream().filter(each -> !each.live()).toList()) {
      Optional<AgentRuntime.Obstacle> obstacle = obstacle(role);
      if (obstacle.isPresent()
          && role.fallback().stream()
              .allMatch(engine -> obstacle(role.on(engine, role.command())).isPresent())) {
        throw new Refusal(
            Refusal.Kind.MISSING_TOOL,
            role.id() + " cannot start: " + obstacle.get().problem(),
            obstacle.get().fix());
      }
      notices.addAll(
          runtimes
              .get(role.engine().runtime())
              .notices(runtimes.spec(role, folder, environment, env)));
    }
    Stream.concat(env.stream(), roles.stream().flatMap(role -> role.env().stream()))
        .filter(name -> !environment.has(name))
        .forEach(
            name -> notices.add("The variable " + name + " is not set, so it is not passed on."));
    return List.copyOf(notices);
  }

  /** Warnings for the roles whose cost a cap could not see. */
  List<String> unpriced(List<Role> roles) {
    return roles.stream()
        .filter(
            role ->
                !role.live()
                    && runtimes.get(role.engine().runtime()).costs()
                        == AgentRuntime.Costs.NOT_REPORTED)
        .filter(
            role -> role.engine().model() != null && config.price(role.engine().model()).isEmpty())
        .map(
            role ->
                role.engine()
                    + " reports no cost, and its model has no price. Under the cost cap, the session will stop after its first turn.")
        .distinct()
        .toList();
  }

  private void requireEnforced(Role role) {
    if (role.reach().tools().equals(Role.Tools.NONE)) {
      return;
    }
    for (Engine engine :
        Stream.concat(Stream.of(role.engine()), role.fallback().stream()).toList()) {
      if (role.live()
          || !runtimes
              .get(engine.runtime())
              .enforces(runtimes.spec(role, folder, environment, env).access().tools())) {
        throw Refusal.invalid(
            engine.runtime() + " cannot enforce the tool policy of " + role.id(),
            "Take the rules out, or use a runtime that can; docs/runtimes.md says which.");
      }
    }
  }

  private String pick(Role role, List<String> otherSide) {
    List<String> installed =
        runtimes.clis().stream().filter(cli -> obstacle(role.withRuntime(cli)).isEmpty()).toList();
    if (config.runtime() != null && !role.reviews()) {
      return config.runtime();
    }
    if (installed.isEmpty()) {
      String fixes =
          runtimes.clis().stream()
              .map(cli -> obstacle(role.withRuntime(cli)).orElseThrow().fix())
              .collect(joining("\n"));
      throw new Refusal(
          Refusal.Kind.MISSING_TOOL,
          "no coding agent is installed: none of "
              + Words.list(runtimes.clis(), "and")
              + " is on PATH",
          fixes + "\nOr see rallish work without one: rallish demo");
    }
    return installed.stream()
        .min(
            Comparator.<String, Boolean>comparing(otherSide::contains)
                .thenComparing(cli -> !cli.equals(config.runtime())))
        .orElseThrow();
  }

  private Optional<AgentRuntime.Obstacle> obstacle(Role role) {
    return runtimes
        .get(role.engine().runtime())
        .obstacle(runtimes.spec(role, folder, environment, env));
  }
}
