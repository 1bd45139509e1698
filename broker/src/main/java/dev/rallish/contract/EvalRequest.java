package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/**
 * Asks to run a team member's evaluation cases.
 *
 * @param budget the turn limit applies to each case, and the other limits to all cases together
 * @param keep whether to keep the worktrees
 */
public record EvalRequest(
    @Nullable String repo,
    @Nullable String member,
    @Nullable String preset,
    @Nullable Budget budget,
    boolean keep,
    StartRequest.@Nullable Local local) {}
