package dev.rallish.adapters.a2a;

import com.fasterxml.jackson.databind.node.MissingNode;
import dev.rallish.adapters.a2a.wire.Artifact;
import dev.rallish.adapters.a2a.wire.Part;
import dev.rallish.adapters.a2a.wire.TaskState;
import dev.rallish.adapters.a2a.wire.Update;
import dev.rallish.adapters.a2a.wire.Update.Message;
import dev.rallish.adapters.a2a.wire.Update.Status;
import dev.rallish.adapters.a2a.wire.Update.Task;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The state of a remote task, built from the updates received so far. A direct message counts as a
 * completed task.
 */
final class TaskTracker {
  private static final long MAX_CHARS = 16 << 20;

  private final Map<String, Artifact> artifacts = new LinkedHashMap<>();
  private volatile String id;
  private String contextId;
  private volatile Status status = new Status(TaskState.SUBMITTED, null, null);
  private @Nullable Message lastMessage;
  private boolean hasUpdates;
  private long chars;

  TaskTracker(String id, String contextId) {
    this.id = id;
    this.contextId = contextId;
  }

  /** Returns false once the peer's artifacts exceed the size limit. */
  boolean add(Update update) {
    boolean first = !hasUpdates;
    hasUpdates = true;
    switch (update) {
      case Task task -> {
        setIds(task.id(), task.contextId());
        task.history().stream()
            .filter(message -> !message.fromUser())
            .forEach(message -> lastMessage = message);
        if (!task.artifacts().isEmpty()) {
          artifacts.clear();
          chars = 0;
          task.artifacts().forEach(artifact -> add(artifact, true));
        }
        setStatus(task.status());
      }
      case Message message -> {
        lastMessage = message;
        // Later in a task's stream, a message does not complete the task.
        if (first && !message.fromUser()) {
          setIds("", message.contextId());
          setStatus(new Status(TaskState.COMPLETED, message, null));
        }
      }
      case Update.StatusChanged change -> {
        setIds(change.taskId(), change.contextId());
        setStatus(change.status());
      }
      case Update.ArtifactMade made -> {
        setIds(made.taskId(), made.contextId());
        add(made.artifact(), made.append());
      }
    }
    return chars <= MAX_CHARS;
  }

  private void add(Artifact more, boolean append) {
    chars += Part.textOf(more.parts()).length() + 100L * (1 + more.parts().size());
    Artifact before = artifacts.get(more.id());
    if (before != null && append) {
      before.parts().addAll(more.parts());
    } else {
      artifacts.put(
          more.id(),
          new Artifact(more.id(), more.name(), new ArrayList<>(more.parts()), more.metadata()));
    }
  }

  private void setIds(String taskId, String context) {
    id = taskId;
    contextId = context.isEmpty() ? contextId : context;
  }

  private void setStatus(Status next) {
    // An earlier progress message may be the answer, but it does not explain a failure.
    lastMessage =
        next.message() == null && (next.state().active() || next.state() == TaskState.COMPLETED)
            ? lastMessage
            : next.message();
    status = next;
  }

  /** Empty until it is known. Any thread may call this and {@link #state}. */
  String id() {
    return id;
  }

  TaskState state() {
    return status.state();
  }

  boolean hasUpdates() {
    return hasUpdates;
  }

  /** The task, with the agent's latest message in its status even if the last update had none. */
  Task task() {
    return new Task(
        id,
        contextId,
        new Status(status.state(), lastMessage, status.timestamp()),
        List.copyOf(artifacts.values()),
        List.of(),
        MissingNode.getInstance());
  }
}
