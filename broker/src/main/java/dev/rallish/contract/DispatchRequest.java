package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/**
 * Asks for an issue to be worked on, or a pull request to be reviewed.
 *
 * @param publish to push and open a draft pull request, or to post the review; null for what the
 *     config says
 * @param prepare to stop at the worktree
 * @param runFork to run a fork's tests, and let the agents load its settings
 * @param feedback what is asked of work that was done already
 * @param collaboratorsOnly to leave other people's comments out of the prompt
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
