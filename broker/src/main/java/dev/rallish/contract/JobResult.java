package dev.rallish.contract;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a plan, a pitch or an eval produced.
 *
 * @param tasks the planned epic, and then its tasks
 * @param added whether they are on the board
 * @param brief the brief that a pitch wrote
 */
public record JobResult(
    @Nullable List<TaskView> tasks,
    boolean added,
    @Nullable String brief,
    @Nullable Evaluation evaluation) {}
