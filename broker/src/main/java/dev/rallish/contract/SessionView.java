package dev.rallish.contract;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A session as every command and route returns it.
 *
 * @param repo the folder that the session was started for
 * @param detail the reason in a sentence
 * @param listening the live seats that wait for the baton
 * @param waitingAbout the tool call to approve, or the vendor's message about its rate limit
 * @param rejections how many since the session started or was last resumed
 * @param knownCostUsd the part of the cost that is known, even when the total is not
 * @param elapsedSeconds the time that counts against the deadline
 * @param folder where the agents work: the repo, or a worktree of it
 * @param rewoundTo the turn whose files have been restored since the session stopped
 * @param labels set by whoever started it, such as the ids of an A2A task
 * @param notices what the user was told at the start
 */
public record SessionView(
    String id,
    @Nullable String preset,
    String task,
    @Nullable String repo,
    State state,
    @Nullable Reason reason,
    @Nullable String detail,
    boolean verified,
    boolean approved,
    @Nullable String holder,
    @Nullable Instant heldSince,
    @Nullable Long heldSeconds,
    List<String> listening,
    @Nullable WaitingFor waitingFor,
    @Nullable Instant waitingUntil,
    @Nullable String waitingAbout,
    @Nullable Activity activity,
    int turns,
    int rejections,
    @Nullable Last last,
    Usage usage,
    BigDecimal knownCostUsd,
    Budget budget,
    double elapsedSeconds,
    List<RoleView> roles,
    @Nullable Tests tests,
    @Nullable String folder,
    @Nullable String branch,
    boolean checkpoints,
    @Nullable String forkedFrom,
    @Nullable Integer rewoundTo,
    List<String> notices,
    Map<String, String> labels,
    Instant createdAt,
    Instant updatedAt) {

  /** Whether the session continues only after a person answers, approves or resumes it. */
  public boolean waitsForAPerson() {
    return state == State.NEEDS_HUMAN
        || state == State.EXHAUSTED
        || reason == Reason.DAEMON_STOPPED
        || waitingFor == WaitingFor.APPROVAL;
  }

  /** What a running session is waiting for. */
  public enum WaitingFor {
    SEAT,
    APPROVAL,
    RATE_LIMIT,
    QUEUE,
    DISK,
    /** A team ceremony that comes before the work. */
    CEREMONY
  }

  /** What a running session is doing. */
  public enum Activity {
    TURN,
    TESTS,
    COMPACTION
  }

  /** The latest finished turn. */
  public record Last(String role, String summary) {}

  /**
   * A role, and the agent that has it.
   *
   * @param member the team member who has the role
   * @param why that member was picked
   */
  public record RoleView(
      String id,
      String runtime,
      @Nullable String model,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String member,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String why) {}

  /**
   * The broker's test command.
   *
   * @param passed null until it has run on the tree as it is now
   */
  public record Tests(String command, @Nullable Boolean passed) {}
}
