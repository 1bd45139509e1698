package dev.rallish.jobs.boardrun;

import dev.rallish.jobs.runner.JobRunner;
import dev.rallish.platform.home.Home;
import dev.rallish.repo.board.BoardLocation;
import dev.rallish.repo.board.ClaimHolders;

/**
 * Tells a board which runs and sessions are working, and so whose claims are valid. It takes no
 * lock, since it is called while a board is being written.
 */
public record ActiveRuns(Home home, JobRunner jobs) implements ClaimHolders {
  @Override
  public Liveness ofSession(String id) {
    return jobs.sessions()
        .lookUp(id)
        .map(log -> log.session().running() ? Liveness.ALIVE : Liveness.DEAD)
        .orElse(Liveness.UNKNOWN);
  }

  @Override
  public boolean worksForARun(String session) {
    return jobs.sessions()
        .lookUp(session)
        .filter(log -> log.session().plan().labels().containsKey(TaskSession.RUN_LABEL))
        .isPresent();
  }

  @Override
  public Liveness ofRun(BoardLocation board, String id) {
    return jobs.running(id).isPresent()
        ? Liveness.ALIVE
        : RunRecord.exists(board.folderIn(home), id) ? Liveness.DEAD : Liveness.UNKNOWN;
  }
}
