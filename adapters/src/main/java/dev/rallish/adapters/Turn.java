package dev.rallish.adapters;

import java.math.BigDecimal;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One request to an agent.
 *
 * @param number counted from 1
 * @param variables for a runtime that starts a process per turn, added to its environment
 */
public record Turn(int number, String prompt, Map<String, String> variables, Left left) {
  public Turn(int number, String prompt, Map<String, String> variables) {
    this(number, prompt, variables, new Left(null, null));
  }

  /** What is left of the budget, for an agent that can enforce it itself. Null means no limit. */
  public record Left(@Nullable Long tokens, @Nullable BigDecimal costUsd) {}
}
