package dev.rallish.contract;

/**
 * The body of {@code POST /sessions/prune}.
 *
 * @param resumable whether to also delete sessions that could be resumed
 */
public record PruneRequest(int olderThanDays, boolean resumable, boolean dryRun) {}
