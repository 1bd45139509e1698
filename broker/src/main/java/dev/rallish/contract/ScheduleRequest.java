package dev.rallish.contract;

import org.jspecify.annotations.Nullable;

/**
 * Asks to start a session repeatedly, on a schedule.
 *
 * @param cron five fields, in the daemon's time zone
 * @param task null for the member's heartbeat
 * @param budget for each session
 */
public record ScheduleRequest(
    @Nullable String name,
    @Nullable String cron,
    @Nullable String repo,
    @Nullable String preset,
    @Nullable String task,
    @Nullable String member,
    boolean worktree,
    @Nullable Budget budget) {}
