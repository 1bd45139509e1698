package dev.rallish.contract;

import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One working-through of a board.
 *
 * @param state completed only when nothing is left
 * @param branch into which finished work is merged
 * @param mergedInto the user's branch, if that was moved to the result
 * @param done the tasks that it finished, in their order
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
