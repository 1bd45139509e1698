package dev.rallish.engine.session;

import org.jspecify.annotations.Nullable;

/**
 * Where a session works.
 *
 * @param repo the folder that the user named, or null if the session was given an empty folder
 * @param folder the repo, or the same place in a worktree of it
 * @param branch the worktree's branch
 * @param checkpoints false outside a git repository
 */
public record WorkLocation(
    @Nullable String repo, String folder, @Nullable String branch, boolean checkpoints) {}
