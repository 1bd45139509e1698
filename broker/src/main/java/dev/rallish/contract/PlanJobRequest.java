package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/**
 * Asks for an idea to be turned into an epic.
 *
 * @param planner the planner's session. Its task is the idea, and its budget is for all attempts
 *     together
 * @param add whether to add the plan to the board; if false, the plan is only checked
 */
public record PlanJobRequest(@Nullable StartRequest planner, boolean add) {}
