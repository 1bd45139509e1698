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
  /** The broker could not do its own part: git failed, or the folder or the disk gave out. */
  BROKER_ERROR;

  /** The flag that raises this budget, if this is a spent budget. */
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
