package dev.rallish.contract;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a plan, a pitch or an eval has made.
 *
 * @param tasks the planned epic, and then its tasks
 * @param added whether they are on the board
 * @param brief a pitch's
 */
public record JobResult(
    @Nullable List<TaskView> tasks,
    boolean added,
    @Nullable String brief,
    @Nullable Evaluation evaluation) {}
