package dev.rallish.engine.session;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.rallish.contract.Budget;
import dev.rallish.contract.Reason;
import dev.rallish.contract.Report;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.State;
import dev.rallish.contract.Usage;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Something that happened to a session. A record's name in snake_case is its type in the log. */
public sealed interface Event {

  /**
   * The first event.
   *
   * @param hold what the session must wait for before its first turn
   */
  record Created(
      Plan plan,
      Budget budget,
      String tree,
      @Nullable Origin origin,
      String scratch,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Hold hold)
      implements Event {}

  /**
   * The ceremonies before the work are over. The session gets their conclusions, and the budget
   * that they left.
   */
  record Briefed(List<PromptSection> context, Budget budget) implements Event {}

  /**
   * A spawned seat was sent its prompt.
   *
   * @param remarksHeard how many remarks had been made when the prompt was written
   * @param layers the size of each part of the prompt, in bytes
   * @param notional whether the agent runs on a subscription
   */
  record TurnStarted(
      int turn,
      String role,
      Engine engine,
      String tree,
      String prompt,
      int remarksHeard,
      Map<String, Integer> layers,
      boolean notional)
      implements Event {}

  /** Everything that the attempt or compaction under way has used so far. */
  record UsageReported(Usage usage, @Nullable String model) implements Event {}

  record ToolDenied(int turn, String role, String call) implements Event {}

  /** Something for the user to read. It changes nothing. */
  record Noticed(String text) implements Event {}

  /**
   * A turn ended with a report.
   *
   * @param conversation the id of the agent's conversation that contains this turn, if there is one
   * @param reportProblem why the report could not be read as it was written
   */
  record TurnFinished(
      int turn,
      String role,
      String message,
      Report report,
      @Nullable String reportProblem,
      String tree,
      Usage usage,
      @Nullable String conversation)
      implements Event {}

  /** An attempt at a turn ended without a report. Its edits are kept. */
  record TurnAborted(
      int turn,
      String role,
      AbortCause cause,
      String detail,
      String tree,
      Usage usage,
      @Nullable String conversation)
      implements Event {}

  record FellBack(String role, Engine to) implements Event {}

  /**
   * The tests ran.
   *
   * @param treeAfter differs from the tested tree if something edited it meanwhile
   * @param artifacts untracked files that the run made, which are not part of the tree while they
   *     have these fingerprints
   */
  record TestsRan(TestRun run, String treeAfter, Map<String, String> artifacts) implements Event {}

  /** A test run was stopped with the session. It is still due. */
  record TestsAborted(Map<String, String> artifacts) implements Event {}

  /** The scratchpad was replaced, {@code by} a model or by dropping the oldest notes. */
  record ScratchCompacted(String text, @Nullable Engine by, Usage usage) implements Event {}

  record BatonPassed(String to) implements Event {}

  /** A person took the baton from a live seat, whose edits are kept. */
  record BatonTaken(String from, String to, String tree) implements Event {}

  /** A person's remark. Its {@code key}, if it has one, identifies duplicates. */
  record RemarkAdded(String text, @Nullable String key) implements Event {}

  record Held(Hold hold) implements Event {}

  /** A hold is over. {@code granted} can be false only for an approval. */
  record Released(SessionView.WaitingFor kind, boolean granted, String why) implements Event {}

  record Ended(State state, Reason reason, String detail) implements Event {}

  /** The session continues. Its cost so far is taken from the ledger, at current prices. */
  record Resumed(Budget budget, String tree, BigDecimal knownCostUsd) implements Event {}

  /**
   * A person restored a checkpoint.
   *
   * @param to the turn, or null if a rewind was undone
   */
  record Rewound(@Nullable Integer to, String tree, String replaced) implements Event {}
}
