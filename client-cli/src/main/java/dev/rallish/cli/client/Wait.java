package dev.rallish.cli.client;

import dev.rallish.contract.SessionView;
import dev.rallish.contract.TurnOffer;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** How a wait for the baton ended. */
public sealed interface Wait {
  record Turn(TurnOffer offer) implements Wait {}

  /** The session has stopped, so no turn will come. */
  record Over(SessionView session) implements Wait {}

  record TimedOut(SessionView session) implements Wait {}

  /** Keeps waiting across daemon restarts. A null limit means no timeout. */
  static Wait forBaton(Daemons daemons, String id, String role, @Nullable Duration limit)
      throws IOException {
    return new BatonWait(daemons, id, role, limit).await();
  }
}
