package dev.rallish.api.a2a;

import dev.rallish.adapters.a2a.wire.Dialect;
import dev.rallish.engine.session.Plan;
import dev.rallish.engine.store.SessionLog;
import java.util.Map;
import java.util.Optional;

/**
 * What makes a session a task. It is kept in the session's labels, so it is on disk with its first
 * line.
 *
 * @param taskId the session's id, unless a legacy client chose another
 * @param dialect in which it was made
 */
record Tag(String sessionId, String taskId, String contextId, String messageId, Dialect dialect) {
  /**
   * The labels of a task that is about to be made. An empty {@code taskId} stands for the
   * session's.
   */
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

  static Optional<Tag> of(String sessionId, Map<String, String> labels) {
    String taskId = labels.getOrDefault("a2a.task", "");
    return Dialect.ofVersion(labels.getOrDefault("a2a.dialect", ""))
        .map(
            dialect ->
                new Tag(
                    sessionId,
                    taskId.isEmpty() ? sessionId : taskId,
                    labels.getOrDefault("a2a.context", ""),
                    labels.getOrDefault("a2a.message", ""),
                    dialect));
  }

  static Tag of(SessionLog log) {
    Plan plan = log.session().plan();
    return of(plan.id(), plan.labels()).orElseThrow();
  }
}
