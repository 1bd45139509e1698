package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/**
 * Asks for a member's cases to be run.
 *
 * @param budget its turns are for each case, and the rest for all cases together
 * @param keep whether to keep the worktrees
 */
public record EvalRequest(
    @Nullable String repo,
    @Nullable String member,
    @Nullable String preset,
    @Nullable Budget budget,
    boolean keep,
    StartRequest.@Nullable Local local) {}
