package dev.rallish.contract;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A change to a task. What is null stays as it is, and an empty text clears a field.
 *
 * @param as who makes the change, and so who claims the task by moving it to in_progress
 * @param session with whose end such a claim ends
 * @param note the output of a task that is done or in review, and otherwise the reason for the move
 * @param byAgent to refuse what only a person may do, and leave a test command untrusted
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

  /** Changes only what a task waits for. With a session, it is that session's agent who asks. */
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
