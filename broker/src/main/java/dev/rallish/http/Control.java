package dev.rallish.http;

import dev.rallish.contract.Health;

/** What the routes need of the daemon that serves them. */
public interface Control {

  Health health();

  /**
   * Begins to stop, and returns.
   *
   * @param onlyIfIdle to refuse while a session runs that a restart would interrupt
   */
  void stop(boolean onlyIfIdle);
}
