package dev.rallish.engine.service;

import dev.rallish.contract.Refusal;

/** Who is asking, as far as it limits what they may ask. */
public enum Caller {
  /** On the socket: the daemon's owner, who may pass an environment, a command or any folder. */
  LOCAL,
  /**
   * The owner at a signed-in dashboard. It may decide as the owner does, but names presets and
   * known folders only.
   */
  PAGE,
  /** Over TCP: names presets and allowed folders only. */
  REMOTE;

  public void requireOwner(String what) {
    if (this != PAGE) {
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
