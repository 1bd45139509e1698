package dev.rallish.repo.board;

/** What this machine knows about the sessions and runs that have claimed tasks. */
public interface ClaimHolders {
  /** Whether a claim's holder is still running. That is unknown for a holder on another machine. */
  enum Liveness {
    ALIVE,
    DEAD,
    UNKNOWN
  }

  Liveness ofSession(String id);

  boolean worksForARun(String session);

  Liveness ofRun(BoardLocation board, String id);
}
