package dev.rallish.engine.service;

import dev.rallish.contract.Refusal;

/** Who sent a request. This limits what the request may contain. */
public enum Caller {
  /** On the socket: the daemon's owner, who may pass an environment, a command or any folder. */
  LOCAL,
  /**
   * The owner, at a signed-in dashboard. May make the owner's decisions, but may name only presets
   * and known folders.
   */
  DASHBOARD,
  /** Over TCP: may name only presets and allowed folders. */
  REMOTE;

  public void requireOwner(String what) {
    if (this != DASHBOARD) {
      requireLocal(what);
    }
  }

  public void requireLocal(String what) {
    if (this != LOCAL) {
      throw new Refusal(
          Refusal.Kind.FORBIDDEN,
          what + " is accepted on the Unix socket only",
          "Use the rallish command, or curl --unix-socket.");
    }
  }
}
