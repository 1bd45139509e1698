package dev.rallish.contract;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A watch of one repository.
 *
 * @param kept whether the daemon keeps it running without a client
 * @param last the latest round that has ended
 */
public record WatchView(
    String repo,
    boolean running,
    boolean execute,
    boolean kept,
    int rounds,
    @Nullable Instant nextAt,
    @Nullable Round last) {
  /**
   * What one round found and did.
   *
   * @param problems errors that prevented scanning or working
   */
  public record Round(
      Instant at,
      List<Item> items,
      List<Extension> extensions,
      List<String> tidied,
      List<String> problems) {}

  /**
   * A piece of work.
   *
   * @param key such as issue-42 or task-k3x9w2
   * @param why what the scan found
   * @param member the member that triage picked
   */
  public record Item(
      String key,
      String title,
      String why,
      @Nullable String member,
      Result result,
      @Nullable String detail) {}

  /** The result of an extension in a round. */
  public record Extension(String name, Result result, String detail) {}

  /** The state of an item or extension at the end of a round. */
  public enum Result {
    /** It is ready for work, but was not started. */
    WAITING,
    SKIPPED,
    DONE,
    NEEDS_HUMAN,
    FAILED
  }
}
