package dev.rallish.contract;

/**
 * The body of {@code POST /sessions/prune}.
 *
 * @param resumable whether sessions that could be resumed go too
 */
public record PruneRequest(int olderThanDays, boolean resumable, boolean dryRun) {}
