package dev.rallish.engine.store;

import static java.util.stream.Collectors.toSet;

import dev.rallish.contract.State;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A few facts about every session. A stopped session's summary is read again only if the size of
 * its log changes. Thread-safe.
 */
public final class SessionIndex {
  private final SessionStore store;
  private final Map<String, Row> rows = new HashMap<>();

  /**
   * One session.
   *
   * @param task the board's task that it worked on
   */
  public record Row(
      String id,
      @Nullable String repo,
      State state,
      boolean waitsForAPerson,
      Instant updatedAt,
      @Nullable String task,
      long logBytes) {}

  SessionIndex(SessionStore store) {
    this.store = store;
  }

  /** The most recently updated session comes first. */
  public synchronized List<Row> rows() {
    List<SessionFolder> folders = store.folders();
    rows.keySet().retainAll(folders.stream().map(SessionFolder::id).collect(toSet()));
    for (SessionFolder folder : folders) {
      long bytes = folder.log().toFile().length();
      Row known = rows.get(folder.id());
      if (bytes > 0
          && (known == null || known.logBytes() != bytes || known.state() == State.RUNNING)) {
        store
            .view(folder.id())
            .ifPresent(
                view ->
                    rows.put(
                        view.id(),
                        new Row(
                            view.id(),
                            view.repo(),
                            view.state(),
                            view.waitsForAPerson(),
                            view.updatedAt(),
                            view.labels().get("task"),
                            bytes)));
      }
    }
    return rows.values().stream().sorted(Comparator.comparing(Row::updatedAt).reversed()).toList();
  }

  /** The folders that sessions were started for. */
  public List<String> repositories() {
    return rows().stream().map(Row::repo).filter(Objects::nonNull).distinct().toList();
  }
}
