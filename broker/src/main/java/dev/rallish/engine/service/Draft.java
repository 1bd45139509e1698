package dev.rallish.engine.service;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Refusal;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.Rules;
import dev.rallish.platform.env.Environment;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A checked request for a session, before it has an id or a place.
 *
 * @param repo null if none was named
 * @param obstacle why its agents cannot start. Only a commission is started all the same, to fail
 *     on record
 * @param guessTests whether the test command is still to be found, in the folder where the agents
 *     work
 */
record Draft(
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
    Backing backing,
    @Nullable Commission commission,
    @Nullable Refusal obstacle) {}
