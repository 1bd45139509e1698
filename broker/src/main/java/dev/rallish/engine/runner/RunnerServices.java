package dev.rallish.engine.runner;

import dev.rallish.adapters.process.Launcher;
import dev.rallish.engine.prompt.Prompts;
import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.session.StopCause;
import dev.rallish.engine.store.Clock;
import dev.rallish.platform.config.ConfigFile;
import java.util.Optional;

/** What all drivers share. */
public record RunnerServices(
    Runtimes runtimes,
    Launcher launcher,
    Workspaces workspaces,
    Prompts prompts,
    ConfigFile config,
    Cooldowns cooldowns,
    Caps caps,
    BudgetPools pools,
    Clock clock) {

  /** The stop command for a session that has reached a shared budget or cap. */
  Optional<Command.Stop> capReached(Session session) {
    return pools
        .of(session)
        .flatMap(pool -> pool.recordSpending(session))
        .or(() -> caps.reached(session).map(why -> new Command.Stop(StopCause.CAP_REACHED, why)));
  }
}
