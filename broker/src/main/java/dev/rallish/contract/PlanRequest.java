package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/**
 * Asks to add the plan from a planner's session to the board.
 *
 * @param dryRun whether to only check the plan and report what would be added
 */
public record PlanRequest(@Nullable String session, boolean dryRun) {}
