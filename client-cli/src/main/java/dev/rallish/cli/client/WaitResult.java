package dev.rallish.cli.client;

import dev.rallish.contract.SessionView;
import dev.rallish.contract.TurnOffer;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** How a wait for the baton ended. */
public sealed interface WaitResult {
  record Turn(TurnOffer offer) implements WaitResult {}

  /** The session has stopped, so no turn will come. */
  record Over(SessionView session) implements WaitResult {}

  record TimedOut(SessionView session) implements WaitResult {}

  /** Keeps waiting across daemon restarts. A null limit means no timeout. */
  static WaitResult forBaton(
      DaemonConnector connector, String id, String role, @Nullable Duration limit)
      throws IOException {
    return new BatonWait(connector, id, role, limit).await();
  }
}
