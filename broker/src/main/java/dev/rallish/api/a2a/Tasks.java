package dev.rallish.api.a2a;

import dev.rallish.adapters.a2a.wire.Fault;
import dev.rallish.adapters.a2a.wire.TaskState;
import dev.rallish.adapters.a2a.wire.Update.Task;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.SessionView;
import dev.rallish.engine.service.Sessions;
import dev.rallish.engine.session.Halt;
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
final class Tasks {
  private static final int REMEMBERED = 256;
  private static final int REMEMBERED_LOG_BYTES = 64 << 10;

  private record Asked(
      SessionLog log, long seq, @Nullable Integer historyLength, boolean withArtifacts) {}

  private final Map<Asked, Task> remembered = new ConcurrentHashMap<>();
  private final Sessions sessions;
  private final Results results;
  private final Pushes pushes;
  private final TaskIndex index;
  private final Hiring hiring;

  Tasks(Sessions sessions, ConfigFile config, Results results, Pushes pushes) {
    this.sessions = sessions;
    this.results = results;
    this.pushes = pushes;
    this.index = new TaskIndex(sessions);
    this.hiring = new Hiring(sessions, config, index);
  }

  /** Delivers the message, and returns its task as it was at that moment. */
  Chronicle send(Send send) throws IOException {
    Webhook webhook = send.webhook();
    if (webhook != null) {
      pushes.vet(webhook);
      index.task(send.message().taskId()).ifPresent(log -> pushes.with(log, webhook));
    }
    Hiring.Landing landing = hiring.deliver(send);
    if (webhook != null) {
      pushes.add(landing.log(), webhook, landing.seq());
    }
    return Chronicle.upTo(landing.log(), landing.seq());
  }

  SessionLog find(String id) {
    return index.task(id).orElseThrow(() -> notFound(id));
  }

  /**
   * Clients poll, so a stopped task is cached. A task is not cached if it is large, or if it has a
   * diff, which must be read from git.
   */
  Task get(SessionLog log, @Nullable Integer historyLength, boolean withArtifacts) {
    var asked = new Asked(log, log.seq(), historyLength, withArtifacts);
    Task task = remembered.get(asked);
    if (task == null) {
      Chronicle chronicle = Chronicle.upTo(log, asked.seq());
      task = results.task(chronicle, historyLength, withArtifacts);
      if (!chronicle.session().running()
          && !chronicle.session().progress().changed()
          && chronicle.bytes() < REMEMBERED_LOG_BYTES) {
        if (remembered.size() >= REMEMBERED) {
          remembered.clear();
        }
        remembered.put(asked, task);
      }
    }
    return task;
  }

  /** Returns after the task's processes have ended. */
  Task cancel(SessionLog log) {
    log.exclusively(
        () -> {
          TaskState state = Chronicle.stateOf(log.view());
          if (state.terminal()) {
            throw notCancelable(state);
          }
          pushes.watch(log);
          try {
            return sessions.stop(log.session().id(), Halt.CANCEL);
          } catch (Refusal e) {
            // It completed while it was being stopped.
            throw e.kind() == Refusal.Kind.NOT_NOW ? notCancelable(TaskState.COMPLETED) : e;
          }
        });
    return get(log, null, true);
  }

  /** A page of tasks, the most recently changed first. */
  record Page(List<Task> tasks, String nextToken, int size, int total) {}

  Page list(Query query) {
    List<SessionView> matching =
        sessions.list().stream()
            .filter(query::matches)
            .sorted(Comparator.comparing(Query::cursor).reversed())
            .toList();
    List<SessionView> rest = matching.stream().filter(query::isPastToken).toList();
    List<SessionView> page = rest.subList(0, Math.min(rest.size(), query.pageSize()));
    return new Page(
        page.stream()
            .map(
                view -> get(sessions.find(view.id()), query.historyLength(), query.withArtifacts()))
            .toList(),
        rest.size() > page.size() ? Query.cursor(page.getLast()) : "",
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
