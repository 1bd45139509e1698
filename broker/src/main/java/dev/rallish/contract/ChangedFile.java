package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/**
 * One file of a diff.
 *
 * @param added lines, or null for a binary file
 */
public record ChangedFile(String path, @Nullable Integer added, @Nullable Integer removed) {}
