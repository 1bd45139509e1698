package dev.rallish.repo.team.sharing;

/** What there is of an upstream or a peer. */
public enum Freshness {
  OK,
  /** It could not be reached, and its last good copy serves. */
  STALE,
  UNAVAILABLE
}
