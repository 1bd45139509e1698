package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/**
 * Asks for a repository to be watched. A null field takes its value from the team's config.json, or
 * else the default.
 *
 * @param execute whether to work on the items that are found; if false, they are only listed
 * @param keep whether to keep running without the client, even after a restart
 * @param limit how many items a round takes
 * @param publish as for a dispatch
 * @param budget for each item
 */
public record WatchRequest(
    @Nullable Integer intervalSeconds,
    boolean once,
    boolean execute,
    boolean keep,
    @Nullable Integer limit,
    @Nullable String label,
    @Nullable String preset,
    @Nullable Boolean publish,
    @Nullable Budget budget,
    StartRequest.@Nullable Local local) {}
