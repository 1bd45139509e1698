package dev.rallish.contract;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A task or an epic, as every command and route returns it.
 *
 * @param epic the epic that it belongs to
 * @param isEpic whether it only groups other tasks
 * @param waitingFor the unfinished dependencies of this task and of its epics
 * @param reason why it is blocked, needs a person, or was sent back
 * @param priority 0 is the most urgent
 * @param session the latest session that worked on it
 * @param output its result, for the tasks that depend on it
 * @param reworks how often it was sent back from review
 */
public record TaskView(
    String id,
    String title,
    String body,
    TaskState state,
    @Nullable String epic,
    boolean isEpic,
    List<String> dependsOn,
    List<String> waitingFor,
    @Nullable String claimedBy,
    @Nullable String reason,
    int priority,
    List<String> labels,
    @Nullable String assignee,
    @Nullable String test,
    boolean human,
    @Nullable String session,
    @Nullable String output,
    int reworks,
    List<Comment> comments,
    List<String> subscribers,
    Instant createdAt,
    Instant updatedAt) {

  /** One message of a task's thread. */
  public record Comment(String by, String text, Instant at) {}
}
