package dev.rallish.api.a2a;

import dev.rallish.adapters.a2a.wire.Fault;
import dev.rallish.adapters.a2a.wire.TaskState;
import dev.rallish.adapters.a2a.wire.Update.Task;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.SessionView;
import dev.rallish.engine.service.Sessions;
import dev.rallish.engine.session.StopCause;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.platform.config.ConfigFile;
import dev.rallish.platform.text.Clip;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The task service that all dialects and bindings share. */
final class A2aTaskService {
  private static final int MAX_CACHED_TASKS = 256;
  private static final int MAX_CACHED_LOG_BYTES = 64 << 10;

  private record CacheKey(
      SessionLog log, long seq, @Nullable Integer historyLength, boolean withArtifacts) {}

  private final Map<CacheKey, Task> cache = new ConcurrentHashMap<>();
  private final Sessions sessions;
  private final TaskResults results;
  private final PushSubscriptions pushSubscriptions;
  private final TaskIndex index;
  private final MessageHandler messageHandler;

  A2aTaskService(
      Sessions sessions,
      ConfigFile config,
      TaskResults results,
      PushSubscriptions pushSubscriptions) {
    this.sessions = sessions;
    this.results = results;
    this.pushSubscriptions = pushSubscriptions;
    this.index = new TaskIndex(sessions);
    this.messageHandler = new MessageHandler(sessions, config, index);
  }

  /** Delivers the message, and returns its task as it was at that moment. */
  TaskProjection send(SendRequest request) throws IOException {
    Webhook webhook = request.webhook();
    if (webhook != null) {
      pushSubscriptions.validate(webhook);
      index
          .task(request.message().taskId())
          .ifPresent(log -> pushSubscriptions.webhooksAfterAdding(log, webhook));
    }
    MessageHandler.LogPosition position = messageHandler.deliver(request);
    if (webhook != null) {
      pushSubscriptions.add(position.log(), webhook, position.seq());
    }
    return TaskProjection.upTo(position.log(), position.seq());
  }

  SessionLog find(String id) {
    return index.task(id).orElseThrow(() -> notFound(id));
  }

  /**
   * Clients poll, so a stopped task is cached. A task is not cached if it is large, or if it has a
   * diff, which must be read from git.
   */
  Task get(SessionLog log, @Nullable Integer historyLength, boolean withArtifacts) {
    var key = new CacheKey(log, log.seq(), historyLength, withArtifacts);
    Task task = cache.get(key);
    if (task == null) {
      TaskProjection projection = TaskProjection.upTo(log, key.seq());
      task = results.task(projection, historyLength, withArtifacts);
      if (!projection.session().running()
          && !projection.session().progress().changed()
          && projection.bytesRead() < MAX_CACHED_LOG_BYTES) {
        if (cache.size() >= MAX_CACHED_TASKS) {
          cache.clear();
        }
        cache.put(key, task);
      }
    }
    return task;
  }

  /** Returns after the task's processes have ended. */
  Task cancel(SessionLog log) {
    log.exclusively(
        () -> {
          TaskState state = TaskProjection.stateOf(log.view());
          if (state.terminal()) {
            throw notCancelable(state);
          }
          pushSubscriptions.startNotifiers(log);
          try {
            return sessions.stop(log.session().id(), StopCause.CANCEL);
          } catch (Refusal e) {
            // It completed while it was being stopped.
            throw e.kind() == Refusal.Kind.NOT_NOW ? notCancelable(TaskState.COMPLETED) : e;
          }
        });
    return get(log, null, true);
  }

  /** A page of tasks, the most recently changed first. */
  record Page(List<Task> tasks, String nextToken, int size, int total) {}

  Page list(ListTasksQuery query) {
    List<SessionView> matching =
        sessions.list().stream()
            .filter(query::matches)
            .sorted(Comparator.comparing(ListTasksQuery::cursor).reversed())
            .toList();
    List<SessionView> rest = matching.stream().filter(query::isPastToken).toList();
    List<SessionView> page = rest.subList(0, Math.min(rest.size(), query.pageSize()));
    return new Page(
        page.stream()
            .map(
                view -> get(sessions.find(view.id()), query.historyLength(), query.withArtifacts()))
            .toList(),
        rest.size() > page.size() ? ListTasksQuery.cursor(page.getLast()) : "",
        query.pageSize(),
        matching.size());
  }

  static Fault notFound(String id) {
    return new Fault(Fault.Kind.TASK_NOT_FOUND, "There is no task \"" + Clip.line(id, 80) + "\".");
  }

  private static Fault notCancelable(TaskState state) {
    return new Fault(Fault.Kind.TASK_NOT_CANCELABLE, "The task is already " + state.word() + ".");
  }
}
