package dev.rallish.api.a2a;

import dev.rallish.adapters.a2a.wire.Dialect;
import dev.rallish.engine.session.Plan;
import dev.rallish.engine.store.SessionLog;
import java.util.Map;
import java.util.Optional;

/**
 * Identifies a session as an A2A task. It is stored in the session's labels, so it is saved with
 * the first line of the log.
 *
 * @param taskId the session's id, unless a legacy client chose another
 * @param dialect the dialect in which the task was created
 */
record TaskIdentity(
    String sessionId, String taskId, String contextId, String messageId, Dialect dialect) {
  /** Returns the labels for a new task. An empty {@code taskId} means the session's id. */
  static Map<String, String> labels(
      String taskId, String contextId, String messageId, Dialect dialect) {
    return Map.of(
        "a2a.task",
        taskId,
        "a2a.context",
        contextId,
        "a2a.message",
        messageId,
        "a2a.dialect",
        dialect.version);
  }

  static Optional<TaskIdentity> of(String sessionId, Map<String, String> labels) {
    String taskId = labels.getOrDefault("a2a.task", "");
    return Dialect.ofVersion(labels.getOrDefault("a2a.dialect", ""))
        .map(
            dialect ->
                new TaskIdentity(
                    sessionId,
                    taskId.isEmpty() ? sessionId : taskId,
                    labels.getOrDefault("a2a.context", ""),
                    labels.getOrDefault("a2a.message", ""),
                    dialect));
  }

  static TaskIdentity of(SessionLog log) {
    Plan plan = log.session().plan();
    return of(plan.id(), plan.labels()).orElseThrow();
  }
}
