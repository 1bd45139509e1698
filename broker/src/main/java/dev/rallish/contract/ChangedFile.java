package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/**
 * One file of a diff.
 *
 * @param added lines, or null for a binary file or one that is not checkpointed
 * @param checkpointed false for a secret-looking or huge untracked file, or one in a nested
 *     repository: it is in no patch, and no rewind restores it
 */
public record ChangedFile(
    String path, @Nullable Integer added, @Nullable Integer removed, boolean checkpointed) {}
