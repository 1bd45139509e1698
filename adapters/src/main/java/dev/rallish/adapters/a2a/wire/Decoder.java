package dev.rallish.adapters.a2a.wire;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.adapters.a2a.wire.Update.Message;
import dev.rallish.adapters.a2a.wire.Update.Status;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.time.temporal.TemporalAccessor;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Reads all three dialects. It checks which keys are present, because peers omit or confuse type
 * tags. Invalid input throws a {@link Fault}.
 */
public final class Decoder {
  private Decoder() {}

  public static Update update(JsonNode node) {
    Fields result = Fields.of(node, "the result");
    if (result.has("artifact")) {
      Fields artifact = result.require("artifact");
      return new Update.ArtifactMade(
          taskId(result),
          result.id("contextId"),
          artifact(artifact, 0),
          requireNonNullElse(artifact.count("index"), 0),
          result.flag("append", artifact.flag("append", false)));
    }
    if (result.has("status")) {
      return result.has("taskId") || result.has("final")
          ? new Update.StatusChanged(
              taskId(result), result.id("contextId"), status(result.require("status")))
          : task(result);
    }
    if (result.has("parts")) {
      return message(result);
    }
    return Stream.of("task", "message", "statusUpdate", "artifactUpdate")
        .filter(result::has)
        .findFirst()
        .map(key -> update(node.get(key)))
        .orElseThrow(() -> Fault.invalid("the result is neither a task, a message nor an update."));
  }

  private static String taskId(Fields event) {
    return event.requireId(event.has("taskId") ? "taskId" : "id");
  }

  private static Update.Task task(Fields task) {
    List<JsonNode> artifacts = task.list("artifacts");
    return new Update.Task(
        task.requireId("id"),
        task.id(task.has("contextId") ? "contextId" : "sessionId"),
        status(task.require("status")),
        IntStream.range(0, artifacts.size())
            .mapToObj(i -> artifact(Fields.of(artifacts.get(i), "an artifact"), i))
            .toList(),
        task.list("history").stream().map(each -> message(Fields.of(each, "a message"))).toList(),
        task.object("metadata").node());
  }

  private static Status status(Fields status) {
    return new Status(
        TaskState.of(status.node().path("state").asText("unknown"))
            .orElseThrow(() -> Fault.invalid("the task's state is not one of A2A's.")),
        status.has("message") ? message(status.require("message")) : null,
        timestamp(status.node().path("timestamp").asText()).orElse(null));
  }

  /** A timestamp without a zone, as early Python servers write it, is read as UTC. */
  public static Optional<Instant> timestamp(String text) {
    try {
      TemporalAccessor time =
          DateTimeFormatter.ISO_DATE_TIME.parseBest(
              text, OffsetDateTime::from, LocalDateTime::from);
      return Optional.of(
          time instanceof LocalDateTime local
              ? local.toInstant(ZoneOffset.UTC)
              : Instant.from(time));
    } catch (DateTimeParseException e) {
      return Optional.empty();
    }
  }

  private static Artifact artifact(Fields artifact, int place) {
    String id =
        artifact.has("artifactId")
            ? artifact.id("artifactId")
            : requireNonNullElse(artifact.count("index"), place).toString();
    return new Artifact(
        id, artifact.text("name"), parts(artifact), artifact.object("metadata").node());
  }

  public static Message message(Fields message) {
    return new Message(
        message.id("messageId"),
        message.node().path("role").asText("user").matches("user|ROLE_USER|1"),
        parts(message),
        message.id("taskId"),
        message.id("contextId"),
        message.object("metadata").node());
  }

  private static List<Part> parts(Fields holder) {
    return holder.list("parts").stream().map(part -> part(Fields.of(part, "a part"))).toList();
  }

  private static Part part(Fields part) {
    String text = part.text("text");
    if (text != null) {
      return new Part.Text(text, part.text("mediaType"));
    }
    if (part.node().has("data") && !part.has("file")) {
      return new Part.Data(part.node().get("data"));
    }
    boolean nested = part.has("file");
    Fields file = nested ? part.require("file") : part;
    String name = file.text(nested ? "name" : "filename");
    String type = file.text(nested ? "mimeType" : "mediaType");
    String content = file.text(nested ? "bytes" : "raw");
    String url = file.text(nested ? "uri" : "url");
    if (content != null) {
      return new Part.Attached(
          name,
          type,
          content.replace('-', '+').replace('_', '/').replace("\n", "").replace("\r", ""));
    }
    if (url != null) {
      return new Part.Linked(name, type, url);
    }
    throw Fault.invalid("a part must contain text, data or a file.");
  }
}
