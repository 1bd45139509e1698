package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/**
 * Asks to import another tool's tasks.
 *
 * @param file the absolute path of that tool's log, or of the folder that contains the log
 */
public record ImportRequest(@Nullable String file, boolean dryRun) {}
