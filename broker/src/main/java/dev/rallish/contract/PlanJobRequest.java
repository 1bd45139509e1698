package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/**
 * Asks for an idea to be turned into an epic.
 *
 * @param planner the planner's session. Its task is the idea, and its budget is for all tries
 *     together
 * @param add whether to put the plan on the board, and not only check it
 */
public record PlanJobRequest(@Nullable StartRequest planner, boolean add) {}
