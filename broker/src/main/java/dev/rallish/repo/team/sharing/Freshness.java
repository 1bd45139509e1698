package dev.rallish.repo.team.sharing;

/** How up to date the data of an upstream or a peer is. */
public enum Freshness {
  OK,
  /** The source could not be reached, so its last good copy is used. */
  STALE,
  UNAVAILABLE
}
