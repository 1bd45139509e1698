package dev.rallish.engine.service;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.StartRequest;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.Rules;
import dev.rallish.platform.env.Environment;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A checked request for a session, before it has an id or a work folder.
 *
 * @param repo null if none was named
 * @param obstacle why the agents cannot start. Only an external task is started anyway, so that its
 *     failure is recorded
 * @param guessTests whether the test command must still be detected, in the folder where the agents
 *     work
 * @param forCeremonies the request that its ceremonies are based on, or null if no team works in it
 */
record ResolvedRequest(
    @Nullable String preset,
    String task,
    List<Role> roles,
    String first,
    Rules rules,
    boolean guessTests,
    Budget budget,
    @Nullable Path repo,
    boolean worktree,
    Environment environment,
    boolean clientEnvironment,
    List<String> env,
    List<String> notices,
    TeamContext teamContext,
    @Nullable ExternalTask externalTask,
    @Nullable Refusal obstacle,
    @Nullable StartRequest forCeremonies) {
  static Builder of(String task, List<Role> roles, Rules rules, Environment environment) {
    return new Builder(task, roles, rules, environment);
  }

  /** Builds a draft by the names of its parts. By default, the first role starts. */
  static final class Builder {
    private final String task;
    private final List<Role> roles;
    private final Rules rules;
    private final Environment environment;
    private @Nullable String preset;
    private boolean guessTests;
    private Budget budget = Budget.NONE;
    private @Nullable Path repo;
    private boolean worktree;
    private boolean clientEnvironment;
    private List<String> env = List.of();
    private List<String> notices = List.of();
    private TeamContext teamContext = TeamContext.NONE;
    private @Nullable ExternalTask externalTask;
    private @Nullable Refusal obstacle;
    private @Nullable StartRequest forCeremonies;
    private @Nullable String first;

    private Builder(String task, List<Role> roles, Rules rules, Environment environment) {
      this.task = task;
      this.roles = roles;
      this.rules = rules;
      this.environment = environment;
    }

    Builder preset(@Nullable String value) {
      preset = value;
      return this;
    }

    Builder guessTests(boolean value) {
      guessTests = value;
      return this;
    }

    Builder budget(Budget value) {
      budget = value;
      return this;
    }

    Builder repo(@Nullable Path value) {
      repo = value;
      return this;
    }

    Builder worktree(boolean value) {
      worktree = value;
      return this;
    }

    Builder clientEnvironment(boolean value) {
      clientEnvironment = value;
      return this;
    }

    Builder env(List<String> value) {
      env = value;
      return this;
    }

    Builder notices(List<String> value) {
      notices = value;
      return this;
    }

    Builder teamContext(TeamContext value) {
      teamContext = value;
      return this;
    }

    Builder externalTask(@Nullable ExternalTask value) {
      externalTask = value;
      return this;
    }

    Builder obstacle(@Nullable Refusal value) {
      obstacle = value;
      return this;
    }

    Builder forCeremonies(@Nullable StartRequest value) {
      forCeremonies = value;
      return this;
    }

    Builder first(@Nullable String value) {
      first = value;
      return this;
    }

    ResolvedRequest build() {
      return new ResolvedRequest(
          preset,
          task,
          roles,
          requireNonNullElse(first, roles.getFirst().id()),
          rules,
          guessTests,
          budget,
          repo,
          worktree,
          environment,
          clientEnvironment,
          env,
          notices,
          teamContext,
          externalTask,
          obstacle,
          forCeremonies);
    }
  }
}
