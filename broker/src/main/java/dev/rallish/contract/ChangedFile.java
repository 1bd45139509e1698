package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/**
 * One file of a diff.
 *
 * @param added the number of added lines; null if the file is binary or not checkpointed
 * @param checkpointed false for an untracked file that is huge or looks like a secret, and for a
 *     file in a nested repository. No patch contains such a file, and no rewind restores it
 */
public record ChangedFile(
    String path, @Nullable Integer added, @Nullable Integer removed, boolean checkpointed) {}
