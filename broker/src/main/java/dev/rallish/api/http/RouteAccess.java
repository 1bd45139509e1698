package dev.rallish.api.http;

import dev.rallish.engine.service.Caller;

/** Who may call a route. The OpenAPI document shows it as {@code x-access}. */
enum RouteAccess {
  /** Needs no credential. */
  ANYONE,
  /** Every caller that the {@link Gate} accepts. */
  CALLER,
  /** The owner, on the socket or at a signed-in page. */
  OWNER,
  /** The owner on the socket. */
  SOCKET;

  void require(Caller caller, String path) {
    switch (this) {
      case OWNER -> caller.requireOwner(path);
      case SOCKET -> caller.requireLocal(path);
      case ANYONE, CALLER -> {}
    }
  }
}
