package dev.rallish.adapters.a2a;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.adapters.TokenUsage;
import dev.rallish.adapters.a2a.wire.Artifact;
import dev.rallish.adapters.a2a.wire.Part;
import dev.rallish.adapters.a2a.wire.TaskState;
import dev.rallish.adapters.a2a.wire.Update.Task;
import java.util.List;
import java.util.Optional;

/** The reply of a task that has stopped. A rallish peer also sends its usage and its report. */
public record Reply(Task task) {
  /** The name of the artifact in which a rallish peer sends its usage. */
  public static final String USAGE = "usage";

  /** The key in an artifact's metadata under which a rallish peer sends the turn's report. */
  public static final String REPORT = "rallish_report";

  /**
   * The artifacts as text, followed by the agent's last message, unless that is only a closing
   * remark after a text answer.
   */
  public String text() {
    List<Artifact> results =
        task.artifacts().stream().filter(artifact -> usageIn(artifact).isEmpty()).toList();
    String text =
        results.stream()
            .map(artifact -> Part.textOf(artifact.parts()).strip())
            .collect(joining("\n\n"));
    TaskState state = task.status().state();
    if (state != TaskState.COMPLETED && state != TaskState.INPUT_REQUIRED) {
      return lastMessage();
    }
    boolean textual =
        results.stream()
            .flatMap(artifact -> artifact.parts().stream())
            .anyMatch(Part.Text.class::isInstance);
    boolean closing =
        textual && state == TaskState.COMPLETED && !lastMessage().contains("```rallish");
    return closing || text.contains(lastMessage()) ? text : (text + "\n\n" + lastMessage()).strip();
  }

  private String lastMessage() {
    return task.status().message() == null
        ? ""
        : Part.textOf(task.status().message().parts()).strip();
  }

  Optional<JsonNode> report() {
    return task.artifacts().stream()
        .map(artifact -> artifact.metadata().path(REPORT))
        .filter(JsonNode::isObject)
        .findFirst();
  }

  /** The usage of the whole task, including the part before a follow-up. */
  Optional<TokenUsage> usage() {
    return task.artifacts().stream()
        .flatMap(artifact -> usageIn(artifact).stream())
        .findFirst()
        .map(
            usage ->
                new TokenUsage(
                    usage.path("input_tokens").asLong(),
                    usage.path("output_tokens").asLong(),
                    usage.path("cache_read_tokens").asLong(),
                    usage.path("cache_write_tokens").asLong(),
                    usage.path("cost_usd").isNumber() ? usage.path("cost_usd").asDouble() : null,
                    usage.path("estimated").asBoolean()));
  }

  private static Optional<JsonNode> usageIn(Artifact artifact) {
    return USAGE.equals(artifact.name())
            && artifact.parts().size() == 1
            && artifact.parts().getFirst() instanceof Part.Data(JsonNode data)
            && data.has("output_tokens")
        ? Optional.of(data)
        : Optional.empty();
  }
}
