package dev.rallish.adapters.a2a.wire;

import static dev.rallish.adapters.a2a.wire.Dialect.LEGACY;
import static dev.rallish.adapters.a2a.wire.Dialect.V03;
import static dev.rallish.adapters.a2a.wire.Dialect.V1;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rallish.adapters.a2a.wire.Update.Message;
import dev.rallish.adapters.a2a.wire.Update.Status;
import dev.rallish.adapters.a2a.wire.Update.Task;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Writes one dialect. */
public record Encoder(Dialect dialect) {
  /** The result of a send, or an event of a stream. */
  public ObjectNode result(Update update) {
    return switch (update) {
      case Task task -> wrapped("task", task(task));
      case Message message -> wrapped("message", message(message));
      case Update.StatusChanged change -> {
        ObjectNode event =
            event("status-update", change.taskId(), change.contextId())
                .set("status", status(change.status()));
        yield wrapped(
            "statusUpdate",
            dialect == V1 ? event : event.put("final", !change.status().state().active()));
      }
      case Update.ArtifactMade made -> {
        ObjectNode artifact = artifact(made.artifact(), made.index());
        ObjectNode event =
            event("artifact-update", made.taskId(), made.contextId()).set("artifact", artifact);
        (dialect == LEGACY ? artifact : event).put("append", made.append()).put("lastChunk", true);
        yield wrapped("artifactUpdate", event);
      }
    };
  }

  public ObjectNode task(Task task) {
    ObjectNode node = tagged("task").put("id", task.id());
    putIfGiven(node, dialect == LEGACY ? "sessionId" : "contextId", task.contextId());
    node.set("status", status(task.status()));
    for (int i = 0; i < task.artifacts().size(); i++) {
      node.withArrayProperty("artifacts").add(artifact(task.artifacts().get(i), i));
    }
    task.history().forEach(message -> node.withArrayProperty("history").add(message(message)));
    return withMetadata(node, task.metadata());
  }

  public ObjectNode message(Message message) {
    ObjectNode node = tagged("message");
    if (dialect != LEGACY) {
      node.put("messageId", message.id());
      putIfGiven(node, "taskId", message.taskId());
      putIfGiven(node, "contextId", message.contextId());
    }
    String role = message.fromUser() ? "user" : "agent";
    node.put("role", dialect == V1 ? "ROLE_" + role.toUpperCase(Locale.ROOT) : role);
    return withMetadata(withParts(node, message.parts()), message.metadata());
  }

  private ObjectNode status(Status status) {
    TaskState state = status.state();
    ObjectNode node =
        object()
            .put(
                "state",
                switch (dialect) {
                  case V1 -> "TASK_STATE_" + state.name();
                  case V03 -> state.word();
                  case LEGACY ->
                      (state == TaskState.REJECTED
                              ? TaskState.FAILED
                              : state == TaskState.AUTH_REQUIRED ? TaskState.INPUT_REQUIRED : state)
                          .word();
                });
    if (status.message() != null) {
      node.set("message", message(status.message()));
    }
    return status.timestamp() == null ? node : node.put("timestamp", status.timestamp().toString());
  }

  private ObjectNode artifact(Artifact artifact, int index) {
    ObjectNode node =
        dialect == LEGACY
            ? object().put("index", index)
            : object().put("artifactId", artifact.id());
    putIfGiven(node, "name", artifact.name());
    return withMetadata(withParts(node, artifact.parts()), artifact.metadata());
  }

  private ObjectNode withParts(ObjectNode node, List<Part> parts) {
    node.putArray("parts").addAll(parts.stream().map(this::part).toList());
    return node;
  }

  private ObjectNode part(Part part) {
    return switch (part) {
      case Part.Text text ->
          putIfGiven(
              partOf("text").put("text", text.text()),
              "mediaType",
              dialect == V1 ? text.mediaType() : null);
      // Before 1.0, data had to be an object.
      case Part.Data(JsonNode value) ->
          partOf("data")
              .set(
                  "data", dialect == V1 || value.isObject() ? value : object().set("value", value));
      case Part.Attached file ->
          file(file.name(), file.mediaType(), dialect == V1 ? "raw" : "bytes", file.base64());
      case Part.Linked file ->
          file(file.name(), file.mediaType(), dialect == V1 ? "url" : "uri", file.url());
    };
  }

  private ObjectNode file(
      @Nullable String name, @Nullable String mediaType, String key, String content) {
    ObjectNode part = partOf("file");
    ObjectNode file = (dialect == V1 ? part : part.putObject("file")).put(key, content);
    putIfGiven(file, dialect == V1 ? "filename" : "name", name);
    putIfGiven(file, dialect == V1 ? "mediaType" : "mimeType", mediaType);
    return part;
  }

  private ObjectNode partOf(String type) {
    return dialect == LEGACY ? object().put("type", type) : tagged(type);
  }

  private ObjectNode event(String kind, String taskId, String contextId) {
    return dialect == LEGACY
        ? object().put("id", taskId)
        : tagged(kind).put("taskId", taskId).put("contextId", contextId);
  }

  private ObjectNode tagged(String kind) {
    return dialect == V03 ? object().put("kind", kind) : object();
  }

  private ObjectNode wrapped(String key, ObjectNode node) {
    return dialect == V1 ? object().set(key, node) : node;
  }

  private static ObjectNode withMetadata(ObjectNode node, JsonNode metadata) {
    return metadata.isEmpty() ? node : node.set("metadata", metadata);
  }

  public static ObjectNode putIfGiven(ObjectNode node, String key, @Nullable String value) {
    return value == null || value.isEmpty() ? node : node.put(key, value);
  }

  public static ObjectNode object() {
    return JsonNodeFactory.instance.objectNode();
  }
}
