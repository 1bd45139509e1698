package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/**
 * Asks for another tool's tasks to be added.
 *
 * @param file the absolute path of its log, or of the folder that holds that
 */
public record ImportRequest(@Nullable String file, boolean dryRun) {}
