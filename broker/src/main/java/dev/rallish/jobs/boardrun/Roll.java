package dev.rallish.jobs.boardrun;

import dev.rallish.engine.service.Sessions;
import dev.rallish.platform.home.Home;
import dev.rallish.repo.board.BoardPlace;
import dev.rallish.repo.board.Holders;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Which runs are at work, and so whose claims hold. It takes no lock: a board's writer asks it. */
public final class Roll implements Holders {
  private final Home home;
  private final Sessions sessions;
  private final Map<BoardPlace, Drain> running = new ConcurrentHashMap<>();

  public Roll(Home home, Sessions sessions) {
    this.home = home;
    this.sessions = sessions;
  }

  Map<BoardPlace, Drain> running() {
    return running;
  }

  @Override
  public Life ofSession(String id) {
    return sessions
        .lookUp(id)
        .map(log -> log.session().running() ? Life.ALIVE : Life.DEAD)
        .orElse(Life.UNKNOWN);
  }

  @Override
  public boolean worksForARun(String session) {
    return sessions
        .lookUp(session)
        .filter(log -> log.session().plan().labels().containsKey(Attendance.RUN_LABEL))
        .isPresent();
  }

  @Override
  public Life ofRun(BoardPlace board, String id) {
    Drain drain = running.get(board);
    return drain != null && drain.id().equals(id)
        ? Life.ALIVE
        : RunRecord.exists(board.folderIn(home), id) ? Life.DEAD : Life.UNKNOWN;
  }
}
