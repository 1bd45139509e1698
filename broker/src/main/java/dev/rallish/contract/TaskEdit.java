package dev.rallish.contract;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A change to a task. A null field is not changed, and an empty text clears a field.
 *
 * @param as who makes the change, and so who claims the task by moving it to in_progress
 * @param session such a claim ends when this session ends
 * @param note the output of a task that is done or in review, and otherwise the reason for the move
 * @param byAgent true if an agent asks. Changes that only a person may make are then refused, and a
 *     test command stays untrusted
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record TaskEdit(
    @Nullable String as,
    @Nullable String session,
    @Nullable TaskState state,
    @Nullable String note,
    @Nullable String title,
    @Nullable String body,
    @Nullable String epic,
    @Nullable Integer priority,
    @Nullable String assignee,
    @Nullable String test,
    @Nullable Boolean human,
    @Nullable List<String> addLabels,
    @Nullable List<String> removeLabels,
    @Nullable List<String> addDependencies,
    @Nullable List<String> removeDependencies,
    boolean byAgent) {

  /**
   * Changes only a task's dependencies. If a session is given, the request comes from that
   * session's agent.
   */
  public static TaskEdit ofDependencies(
      List<String> add, List<String> remove, @Nullable String session) {
    return new TaskEdit(
        null,
        session,
        null,
        null,
        null,
        null,
        null,
        null,
        null,
        null,
        null,
        null,
        null,
        add,
        remove,
        session != null);
  }
}
