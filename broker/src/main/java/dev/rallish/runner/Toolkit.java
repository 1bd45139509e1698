package dev.rallish.runner;

import dev.rallish.adapters.process.Launcher;
import dev.rallish.config.ConfigFile;
import dev.rallish.prompt.Prompts;
import dev.rallish.session.Command;
import dev.rallish.session.Halt;
import dev.rallish.session.Session;
import java.util.Optional;

/** What all drivers share. */
public record Toolkit(
    Runtimes runtimes,
    Launcher launcher,
    Workspaces workspaces,
    Prompts prompts,
    ConfigFile config,
    Cooldowns cooldowns,
    Caps caps,
    Pools pools) {

  /** The stop that a session is due because of what it shares with others. */
  Optional<Command.Stop> capReached(Session session) {
    return pools
        .of(session)
        .flatMap(pool -> pool.spent(session))
        .or(() -> caps.reached(session).map(why -> new Command.Stop(Halt.CAP_REACHED, why)));
  }
}
