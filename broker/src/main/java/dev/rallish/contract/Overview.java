package dev.rallish.contract;

import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The current state of all work, for a person who has been away.
 *
 * @param needs the most urgent first. Like the other lists it has at most 100 items
 * @param running the running sessions, with only the first line of each task
 * @param doing for each session, the latest text or tool call of its agent
 * @param recent the sessions that stopped last
 * @param activity what happened since the daemon started, newest first
 * @param sessions how many there are in each state
 * @param projects all projects that the overview can be filtered by
 */
public record Overview(
    List<Need> needs,
    int needsTotal,
    List<SessionView> running,
    Map<String, String> doing,
    List<SessionView> recent,
    List<Agent> agents,
    List<Activity> activity,
    List<DispatchView> dispatches,
    Map<String, Integer> sessions,
    List<Place> projects,
    Spending today,
    @Nullable BigDecimal taskCapUsd) {

  /**
   * Something that cannot continue until a person acts.
   *
   * @param id the id of a session, a task or a dispatch
   */
  public record Need(
      Kind kind, String id, @Nullable String repo, String title, String detail, Instant since) {}

  /** What is needed, most urgent first. The last two kinds are not about sessions. */
  public enum Kind {
    APPROVAL,
    QUESTION,
    SEAT,
    BUDGET,
    /** A cap across sessions, or a model without a price. */
    CAP,
    STUCK,
    INTERRUPTED,
    FAILED,
    TASK,
    DISPATCH
  }

  /**
   * A seat of a running session.
   *
   * @param status working, waiting, listening or away; or what it waits for, as in a session's
   *     {@code waiting_for}
   */
  public record Agent(
      String session,
      String role,
      @Nullable String member,
      String runtime,
      @Nullable String model,
      String status) {}

  /**
   * A line of the feed.
   *
   * @param tone good, bad, warning or plain
   */
  public record Activity(
      Instant at,
      String session,
      @Nullable String repo,
      @Nullable String role,
      String tone,
      String text) {}

  /** A repository, with what it has spent this month. */
  public record Place(String name, String path, Spending month) {}

  /**
   * The amount spent, and its cap.
   *
   * @param costUsd null unless the whole cost is known
   */
  public record Spending(
      long totalTokens,
      @Nullable BigDecimal costUsd,
      BigDecimal knownCostUsd,
      @Nullable BigDecimal capUsd) {}
}
