package dev.rallish.contract;

import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One run of a board's tasks.
 *
 * @param state completed only when nothing is left
 * @param branch the branch that finished work is merged into
 * @param mergedInto the user's branch, if that was moved to the result
 * @param done the tasks that it finished, in order
 * @param left the unfinished tasks when it ended
 */
public record RunView(
    String id,
    String repo,
    String preset,
    State state,
    @Nullable String detail,
    String branch,
    @Nullable String mergedInto,
    List<String> done,
    List<TaskView> left,
    List<String> sessions,
    int turns,
    Usage usage,
    BigDecimal knownCostUsd,
    Budget budget,
    Instant createdAt) {}
