package dev.rallish.jobs.boardrun;

import dev.rallish.jobs.runner.JobRunner;
import dev.rallish.platform.home.Home;
import dev.rallish.repo.board.BoardPlace;
import dev.rallish.repo.board.Holders;

/**
 * Tells a board which runs and sessions are working, and so whose claims are valid. It takes no
 * lock, since it is called while a board is being written.
 */
public record ActiveRuns(Home home, JobRunner jobs) implements Holders {
  @Override
  public Life ofSession(String id) {
    return jobs.sessions()
        .lookUp(id)
        .map(log -> log.session().running() ? Life.ALIVE : Life.DEAD)
        .orElse(Life.UNKNOWN);
  }

  @Override
  public boolean worksForARun(String session) {
    return jobs.sessions()
        .lookUp(session)
        .filter(log -> log.session().plan().labels().containsKey(TaskSession.RUN_LABEL))
        .isPresent();
  }

  @Override
  public Life ofRun(BoardPlace board, String id) {
    return jobs.running(id).isPresent()
        ? Life.ALIVE
        : RunRecord.exists(board.folderIn(home), id) ? Life.DEAD : Life.UNKNOWN;
  }
}
