package dev.rallish.contract;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Which tasks to list. With no state and without {@code all}: the unfinished tasks, and no epics.
 *
 * @param states tasks in any of these states
 * @param epic only tasks inside this epic, at any depth
 * @param withEpics whether to add the parent epics of the results, so that they can be drawn as a
 *     tree
 */
public record TaskFilter(
    boolean all,
    List<TaskState> states,
    @Nullable String epic,
    @Nullable String label,
    @Nullable String assignee,
    boolean withEpics) {
  public static final TaskFilter ALL = new TaskFilter(true, List.of(), null, null, null, false);
}
