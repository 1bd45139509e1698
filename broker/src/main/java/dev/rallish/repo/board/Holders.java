package dev.rallish.repo.board;

/** What this machine knows about the sessions and runs that have claimed tasks. */
public interface Holders {
  /** Whether a claim's holder is still running. That is unknown for a holder on another machine. */
  enum Life {
    ALIVE,
    DEAD,
    UNKNOWN
  }

  Life ofSession(String id);

  boolean worksForARun(String session);

  Life ofRun(BoardPlace board, String id);
}
