package dev.rallish.contract;

import java.util.Optional;

/** Why a session stopped. */
public enum Reason {
  GOALS_MET,
  TURNS_EXHAUSTED,
  TOKENS_EXHAUSTED,
  COST_EXHAUSTED,
  DEADLINE_PASSED,
  AGENT_BLOCKED,
  STALLED,
  REWORK_CAP,
  /** The authors of rejected work may not revise it, and nobody else is left. */
  LOCKED_OUT,
  DAEMON_STOPPED,
  ENDED_BY_USER,
  AGENT_ERROR,
  /**
   * The broker itself failed: git failed, the folder was lost, or the disk could not be written.
   */
  BROKER_ERROR;

  /** If this reason is a spent budget, the flag that raises that budget. */
  public Optional<String> budgetFlag() {
    return switch (this) {
      case TURNS_EXHAUSTED -> Optional.of("--max-turns");
      case TOKENS_EXHAUSTED -> Optional.of("--max-tokens");
      case COST_EXHAUSTED -> Optional.of("--max-cost-usd");
      case DEADLINE_PASSED -> Optional.of("--deadline-minutes");
      default -> Optional.empty();
    };
  }
}
