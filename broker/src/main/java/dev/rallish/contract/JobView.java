package dev.rallish.contract;

import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Work of several steps under one budget.
 *
 * @param kind board_run, issue, pull_request, plan, pitch, ceremonies or eval
 * @param detail why it ended
 * @param hint what to do next
 * @param problem the refusal that ended it, if one did
 * @param session the session that is running now, or the session that the outcome is about
 * @param sessions all sessions that used the job's budget, in order
 */
public record JobView(
    String id,
    String kind,
    String title,
    String repo,
    State state,
    @Nullable String detail,
    @Nullable String hint,
    @Nullable Problem problem,
    @Nullable String session,
    List<String> sessions,
    @Nullable JobResult result,
    int turns,
    Usage usage,
    BigDecimal knownCostUsd,
    Budget budget,
    Instant createdAt,
    Instant updatedAt) {}
