package dev.rallish.contract;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Which tasks to list. With no state and without {@code all}: the unfinished ones, and no epics.
 *
 * @param states any of these
 * @param epic only what lies in this one, at any depth
 * @param withEpics to add the epics above what was found, so that it can be drawn as a tree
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
