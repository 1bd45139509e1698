package dev.rallish.repo.board;

import java.nio.file.Path;
import java.time.InstantSource;
import java.util.LinkedHashMap;

/** The boards that this daemon has open. */
public final class Boards {
  private static final int MAX_OPEN = 16;

  private final InstantSource clock;
  private final LinkedHashMap<BoardLocation, BoardFile> open = new LinkedHashMap<>();

  public Boards(InstantSource clock) {
    this.clock = clock;
  }

  /**
   * The board of the repository that contains this folder. If too many boards are open, the least
   * recently used one is dropped.
   */
  public BoardFile of(Path folder) {
    BoardLocation place = BoardLocation.of(folder);
    synchronized (open) {
      BoardFile file = open.computeIfAbsent(place, _ -> new BoardFile(place, clock));
      open.putLast(place, file);
      if (open.size() > MAX_OPEN) {
        open.values().stream()
            .filter(each -> each != file && !each.hasListeners())
            .findFirst()
            .ifPresent(each -> open.remove(each.location()));
      }
      return file;
    }
  }
}
