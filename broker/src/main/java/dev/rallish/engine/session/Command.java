package dev.rallish.engine.session;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Report;
import dev.rallish.contract.Usage;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What can be asked of a session, by the runner or by a person. */
public sealed interface Command {

  record BeginTurn(
      String tree, String prompt, int remarksHeard, Map<String, Integer> layers, boolean notional)
      implements Command {}

  /** The holder's engine has reached its vendor's rate limit. */
  record Limited(Instant until, String detail, boolean mayWait) implements Command {}

  record LimitReset() implements Command {}

  record AskApproval(String call, Instant until) implements Command {}

  record Answer(boolean granted, String why) implements Command {}

  record ReportUsage(Usage usage, @Nullable String model) implements Command {}

  record ReportDenial(String call) implements Command {}

  record Notify(String text) implements Command {}

  /** A spawned seat's answer. */
  record FinishTurn(
      String message,
      Report report,
      @Nullable String reportProblem,
      String tree,
      @Nullable String conversation)
      implements Command {}

  /** A live seat's answer. */
  record PassBaton(
      String as, @Nullable Integer turn, Report report, @Nullable Usage usage, String tree)
      implements Command {}

  /**
   * A person takes the baton from a live seat, and gives it {@code to} another or to the next role.
   */
  record TakeBaton(@Nullable String to, @Nullable String note, String tree) implements Command {}

  /** The session is about to stop, and a live holder has left the tree like this. */
  record LeaveTurn(String tree) implements Command {}

  record AbortTurn(
      AbortCause cause,
      String detail,
      String tree,
      @Nullable String conversation,
      @Nullable Limited lastResort)
      implements Command {
    public AbortTurn(AbortCause cause, String detail, String tree, @Nullable String conversation) {
      this(cause, detail, tree, conversation, null);
    }

    /**
     * Adds the rate limit of another engine of this role. The session waits for that limit to reset
     * if no fallback is left.
     */
    public AbortTurn orWaitFor(@Nullable Limited limit) {
      return new AbortTurn(cause, detail, tree, conversation, limit);
    }
  }

  record RecordTests(TestRun run, String treeAfter, Map<String, String> artifacts)
      implements Command {}

  record AbortTests(Map<String, String> artifacts) implements Command {}

  /** Ends a compaction, with the summarizer's text or with null if it gave none. */
  record RecordSummary(@Nullable String summary) implements Command {}

  /**
   * The daemon died, and the log was read again. Whatever was under way is closed in its current
   * state.
   */
  record Recover(String why, String tree) implements Command {}

  /** Only time has passed. */
  record Advance() implements Command {}

  record Say(String text, @Nullable String key) implements Command {}

  /** Says whether the session must wait for other sessions to end. */
  record Queue(boolean waits) implements Command {}

  /**
   * Ends the wait for ceremonies. For each limit, the lower of the session's budget and {@code
   * left} applies.
   */
  record Brief(List<PromptSection> context, Budget left) implements Command {}

  record Stop(StopCause how, String detail) implements Command {}

  /** Resumes the session, with the budget's limits as new totals. The notices are for the user. */
  record Resume(
      Budget budget,
      @Nullable String note,
      @Nullable String key,
      String tree,
      List<String> notices,
      BigDecimal knownCostUsd)
      implements Command {}

  record Rewind(@Nullable Integer to, String tree, String replaced) implements Command {}
}
