package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/**
 * Asks for a repository to be watched. What is null comes from the team's config.json, or is the
 * default.
 *
 * @param execute to work on what is found, and not only to list it
 * @param keep to go on without its client, also after a restart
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
