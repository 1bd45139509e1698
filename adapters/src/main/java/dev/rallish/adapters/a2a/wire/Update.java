package dev.rallish.adapters.a2a.wire;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a server sends: as an answer, as an event of a stream, or to a webhook. */
public sealed interface Update {
  /** Metadata, here and below, is an object or a missing node. */
  record Task(
      String id,
      String contextId,
      Status status,
      List<Artifact> artifacts,
      List<Message> history,
      JsonNode metadata)
      implements Update {}

  /** A missing id is an empty string. */
  record Message(
      String id,
      boolean fromUser,
      List<Part> parts,
      String taskId,
      String contextId,
      JsonNode metadata)
      implements Update {}

  record StatusChanged(String taskId, String contextId, Status status) implements Update {}

  /**
   * A new artifact, or another chunk of one.
   *
   * @param index its position in the task's artifacts, which identifies it in the legacy dialect
   */
  record ArtifactMade(String taskId, String contextId, Artifact artifact, int index, boolean append)
      implements Update {}

  /** A task's state, and what the agent says about it. */
  record Status(TaskState state, @Nullable Message message, @Nullable Instant timestamp) {}
}
