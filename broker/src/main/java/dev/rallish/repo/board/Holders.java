package dev.rallish.repo.board;

/** What this machine knows of the sessions and runs that hold claims. */
public interface Holders {
  /** Whether a claim's holder is at work. One on another machine is not known. */
  enum Life {
    ALIVE,
    DEAD,
    UNKNOWN
  }

  Life ofSession(String id);

  boolean worksForARun(String session);

  Life ofRun(BoardPlace board, String id);
}
