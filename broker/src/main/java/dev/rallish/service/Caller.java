package dev.rallish.service;

import dev.rallish.contract.Refusal;

/** Who is asking, as far as it limits what they may ask. */
public enum Caller {
  /** On the socket: the daemon's owner, who may pass an environment, a command or any folder. */
  LOCAL,
  /** Over TCP: names presets and allowed folders only. */
  REMOTE;

  public void requireLocal(String what) {
    if (this != LOCAL) {
      throw new Refusal(
          Refusal.Kind.FORBIDDEN,
          what + " is accepted on the Unix socket only",
          "Use the rallish command, or curl --unix-socket.");
    }
  }
}
