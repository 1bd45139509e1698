package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/**
 * Asks to remove the worktrees of dispatches.
 *
 * @param name remove only this worktree, whatever its state
 * @param all also remove worktrees whose work is not done
 * @param force also remove worktrees with uncommitted or unpushed work
 */
public record CleanRequest(@Nullable String name, boolean all, boolean force) {}
