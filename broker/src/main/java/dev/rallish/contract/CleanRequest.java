package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/**
 * Asks for dispatches' worktrees to be removed.
 *
 * @param name only this one, in whatever state
 * @param all also those that are not done
 * @param force also those with uncommitted or unpushed work
 */
public record CleanRequest(@Nullable String name, boolean all, boolean force) {}
