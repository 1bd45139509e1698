package dev.rallish.api.http;

import dev.rallish.contract.Health;
import java.io.IOException;

/** What the routes need from the daemon that serves them. */
public interface DaemonControl {

  Health health();

  /**
   * Runs a command line for {@code Front}. The request and the response are in the client's own
   * format.
   */
  byte[] runCommand(byte[] request) throws IOException;

  /**
   * Starts the shutdown, and returns without waiting for it.
   *
   * @param onlyIfIdle whether to refuse if a restart would interrupt a running session
   */
  void stop(boolean onlyIfIdle);
}
