package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/**
 * Asks for the plan that a planner's session gave to be put on the board.
 *
 * @param dryRun only to check it, and say what would be added
 */
public record PlanRequest(@Nullable String session, boolean dryRun) {}
