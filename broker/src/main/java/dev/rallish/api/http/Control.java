package dev.rallish.api.http;

import dev.rallish.contract.Health;
import java.io.IOException;

/** What the routes need of the daemon that serves them. */
public interface Control {

  Health health();

  /** Runs a command line for the front. What goes in and out is the client's own format. */
  byte[] runCommand(byte[] request) throws IOException;

  /**
   * Begins to stop, and returns.
   *
   * @param onlyIfIdle to refuse while a session runs that a restart would interrupt
   */
  void stop(boolean onlyIfIdle);
}
