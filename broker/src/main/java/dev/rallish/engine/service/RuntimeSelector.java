package dev.rallish.engine.service;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.rallish.adapters.AgentRuntime;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.StartRequest;
import dev.rallish.engine.runner.Runtimes;
import dev.rallish.engine.session.Engine;
import dev.rallish.engine.session.Role;
import dev.rallish.platform.config.Config;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Selects the runtime for each role, and checks that it can start. */
final class RuntimeSelector {

  private final Runtimes runtimes;
  private final Config config;
  private final Environment environment;
  private final List<String> env;
  private final Path folder;

  RuntimeSelector(
      Runtimes runtimes, Config config, Environment environment, List<String> env, Path folder) {
    this.runtimes = runtimes;
    this.config = config;
    this.environment = environment;
    this.env = env;
    this.folder = folder;
  }

  static List<Role> applyOverrides(List<Role> written, List<StartRequest.RoleOverride> overrides) {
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
    return List.copyOf(roles.values());
  }

  /**
   * The roles with {@code auto} resolved, without the standbys and specialists that could not
   * start.
   */
  List<Role> select(List<Role> written, Consumer<String> notices) {
    var roles = new LinkedHashMap<String, Role>();
    written.forEach(role -> roles.put(role.id(), role));
    // Workers first, so that a reviewer can be from another vendor than the workers.
    for (Role role : written.stream().sorted(Comparator.comparing(Role::reviews)).toList()) {
      List<String> taken =
          roles.values().stream()
              .filter(other -> other.regular() && other.reviews() != role.reviews())
              .map(other -> other.engine().runtime())
              .toList();
      try {
        Role selected =
            role.engine().runtime().equals(Engine.AUTO) ? resolved(role, taken, notices) : role;
        if (!role.regular()) {
          requireToolPolicyEnforced(selected);
          requireCanStart(selected);
        }
        roles.put(role.id(), selected);
      } catch (Refusal e) {
        if (role.regular()) {
          throw e;
        }
        roles.remove(role.id());
        notices.accept(role.displayName() + " is left out: " + e.getMessage() + ".");
      }
    }
    return List.copyOf(roles.values());
  }

  /**
   * A member who names only a model gets the CLI of that model's vendor. If that CLI is missing,
   * the member runs without the model.
   */
  private Role resolved(Role role, List<String> otherSide, Consumer<String> notices) {
    Optional<String> maker = role.engine().vendorCli().filter(_ -> role.post() != null);
    String runtime =
        maker
            .filter(cli -> obstacle(role.withRuntime(cli)).isEmpty())
            .orElseGet(() -> pick(role, otherSide));
    if (maker.isEmpty() || !role.withRuntime(runtime).engine().mismatched()) {
      return role.withRuntime(runtime);
    }
    notices.accept(
        role.displayName()
            + " prefers "
            + role.engine().model()
            + ", but "
            + maker.get()
            + " is not installed. They run on "
            + runtime
            + ".");
    return role.on(new Engine(Engine.AUTO, null), role.command()).withRuntime(runtime);
  }

  /** Refuses if a role can start on none of its engines. Otherwise returns notices for the user. */
  List<String> check(List<Role> roles) {
    roles.forEach(this::requireToolPolicyEnforced);
    var notices = new LinkedHashSet<String>();
    for (Role role : roles.stream().filter(each -> !each.live()).toList()) {
      if (role.regular()) {
        requireCanStart(role);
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

  /** Warnings for the roles whose cost a cap cannot measure. */
  List<String> missingPriceWarnings(List<Role> roles) {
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

  private void requireCanStart(Role role) {
    Optional<AgentRuntime.Obstacle> obstacle = role.live() ? Optional.empty() : obstacle(role);
    if (obstacle.isPresent()
        && role.fallback().stream()
            .allMatch(engine -> obstacle(role.on(engine, role.command())).isPresent())) {
      throw new Refusal(
          Refusal.Kind.MISSING_TOOL,
          role.id() + " cannot start: " + obstacle.get().problem(),
          obstacle.get().fix());
    }
  }

  private void requireToolPolicyEnforced(Role role) {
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
            "Remove the rules, or use a runtime that can enforce them; see docs/runtimes.md.");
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
          fixes + "\nOr try rallish without an agent: rallish demo");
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
