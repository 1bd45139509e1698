package dev.rallish.api.a2a;

import dev.rallish.contract.Refusal;
import dev.rallish.engine.service.Sessions;
import dev.rallish.engine.store.SessionLog;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Finds a task's session. It is built from the sessions' summaries when it is first used. */
final class TaskIndex {
  private final Sessions sessions;
  private final Map<String, String> byTask = new HashMap<>();
  private final Map<String, String> byMessage = new HashMap<>();
  private final Map<String, String> latestByContext = new HashMap<>();
  private boolean loaded;

  TaskIndex(Sessions sessions) {
    this.sessions = sessions;
  }

  Optional<SessionLog> task(String id) {
    return open(byTask, id);
  }

  /** The task that this message started. */
  Optional<SessionLog> startedBy(String messageId) {
    return open(byMessage, messageId);
  }

  Optional<SessionLog> latestIn(String contextId) {
    return open(latestByContext, contextId);
  }

  synchronized void add(TaskIdentity identity) {
    byTask.put(identity.taskId(), identity.sessionId());
    byMessage.put(identity.messageId(), identity.sessionId());
    latestByContext.put(identity.contextId(), identity.sessionId());
  }

  private synchronized @Nullable String lookUp(Map<String, String> map, String key) {
    if (!loaded) {
      sessions
          .list()
          .reversed()
          .forEach(view -> TaskIdentity.of(view.id(), view.labels()).ifPresent(this::add));
      loaded = true;
    }
    return map.get(key);
  }

  private Optional<SessionLog> open(Map<String, String> map, String key) {
    try {
      return Optional.ofNullable(lookUp(map, key)).map(sessions::find);
    } catch (Refusal e) {
      if (e.kind() == Refusal.Kind.NOT_FOUND) {
        // It has been pruned.
        return Optional.empty();
      }
      throw e;
    }
  }
}
