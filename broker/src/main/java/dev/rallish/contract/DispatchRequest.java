package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/**
 * Asks for an issue to be worked on, or a pull request to be reviewed.
 *
 * @param publish whether to push and open a draft pull request, or post the review; null to use the
 *     config's setting
 * @param prepare whether to stop after creating the worktree
 * @param runFork whether to run a fork's tests, and let the agents load the fork's settings
 * @param feedback the changes requested to work that was already done
 * @param collaboratorsOnly whether to leave comments by non-collaborators out of the prompt
 */
public record DispatchRequest(
    DispatchView.@Nullable Kind kind,
    int number,
    @Nullable String base,
    @Nullable String preset,
    @Nullable Budget budget,
    @Nullable Boolean publish,
    boolean noPlan,
    boolean prepare,
    boolean runFork,
    @Nullable String feedback,
    boolean collaboratorsOnly,
    StartRequest.@Nullable Local local) {}
