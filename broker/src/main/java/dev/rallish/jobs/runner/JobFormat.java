package dev.rallish.jobs.runner;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toUnmodifiableMap;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rallish.contract.Budget;
import dev.rallish.contract.Json;
import dev.rallish.jobs.core.Job;
import dev.rallish.jobs.core.JobEvent;
import dev.rallish.jobs.core.JobKind;
import dev.rallish.jobs.core.Step;
import dev.rallish.jobs.core.StepResult;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns a job's events into the lines of its log, and back. Kinds are added before any log is read.
 */
final class JobFormat {
  /** The format that this version writes, and the newest that it reads. */
  private static final int VERSION = 1;

  private static final String TYPE = "type";
  private static final Map<String, Class<?>> EVENTS = byName(Stream.of(JobEvent.class));

  private final Map<String, Class<? extends JobKind>> kinds = new ConcurrentHashMap<>();
  private final Map<Class<?>, String> names = new ConcurrentHashMap<>();
  private final Map<Class<?>, Map<String, Class<?>>> stepsAndResults = new ConcurrentHashMap<>();

  /** The kind's steps and results are the records that are declared inside {@code holders}. */
  void add(String name, Class<? extends JobKind> kind, List<Class<?>> holders) {
    kinds.put(name, kind);
    names.put(kind, name);
    stepsAndResults.put(kind, byName(Stream.concat(Stream.of(StepResult.class), holders.stream())));
  }

  private static Map<String, Class<?>> byName(Stream<Class<?>> holders) {
    return holders
        .flatMap(holder -> Arrays.stream(holder.getDeclaredClasses()))
        .collect(toUnmodifiableMap(JobFormat::typeOf, type -> type));
  }

  private static String typeOf(Class<?> type) {
    return PropertyNamingStrategies.SnakeCaseStrategy.INSTANCE.translate(type.getSimpleName());
  }

  String nameOf(JobKind kind) {
    return requireNonNull(names.get(kind.getClass()));
  }

  String write(long seq, Instant at, JobEvent event) {
    ObjectNode line =
        Json.MAPPER
            .createObjectNode()
            .put("v", VERSION)
            .put("seq", seq)
            .put("at", at.toString())
            .put(TYPE, typeOf(event.getClass()));
    line.setAll(Json.MAPPER.<ObjectNode>valueToTree(event));
    switch (event) {
      case JobEvent.Created e -> line.withObjectProperty("kind").put(TYPE, nameOf(e.kind()));
      case JobEvent.Resumed e -> line.withObjectProperty("kind").put(TYPE, nameOf(e.kind()));
      case JobEvent.StepStarted e ->
          line.withObjectProperty("step").put(TYPE, typeOf(e.step().getClass()));
      case JobEvent.StepFinished e ->
          line.withObjectProperty("result").put(TYPE, typeOf(e.result().getClass()));
      default -> {}
    }
    return Json.write(line);
  }

  /**
   * The job after one more line.
   *
   * @param job null before the first line
   * @throws IllegalArgumentException with the reason, if this version cannot read the line
   */
  Job apply(@Nullable Job job, String text) {
    try {
      JsonNode line = Json.MAPPER.readTree(text);
      if (line.path("v").asInt() > VERSION) {
        throw new IllegalArgumentException("a newer version of rallish wrote it");
      }
      Instant at = Instant.parse(line.path("at").asText());
      JobEvent event = eventIn(line, job);
      if (job == null && event instanceof JobEvent.Created created) {
        return Job.start(created, at);
      }
      if (job == null || line.path("seq").asLong() != job.seq() + 1) {
        throw new IllegalArgumentException("a line before it is missing");
      }
      return job.apply(event, at);
    } catch (JsonProcessingException
        | DateTimeException
        | IllegalStateException
        | NumberFormatException e) {
      throw new IllegalArgumentException("it is not a valid event", e);
    }
  }

  JobEvent eventIn(JsonNode line, @Nullable Job job) throws JsonProcessingException {
    Map<String, Class<?>> types =
        job == null ? Map.of() : requireNonNull(stepsAndResults.get(job.kind().getClass()));
    String lane = line.path("lane").asText();
    boolean client = line.path("client_environment").asBoolean();
    return switch (line.path(TYPE).asText()) {
      case "created" ->
          new JobEvent.Created(
              line.path("id").asText(),
              read(line.path("kind"), kinds, JobKind.class),
              budgetIn(line),
              client);
      case "resumed" ->
          new JobEvent.Resumed(
              read(line.path("kind"), kinds, JobKind.class),
              budgetIn(line),
              client,
              Instant.parse(line.path("started_at").asText()));
      case "step_started" ->
          new JobEvent.StepStarted(lane, read(line.path("step"), types, Step.class));
      case "step_finished" ->
          new JobEvent.StepFinished(lane, read(line.path("result"), types, StepResult.class));
      default -> read(line, EVENTS, JobEvent.class);
    };
  }

  private static Budget budgetIn(JsonNode line) throws JsonProcessingException {
    return requireNonNullElse(
        Json.MAPPER.treeToValue(line.get("budget"), Budget.class), Budget.NONE);
  }

  private static <T> T read(JsonNode node, Map<String, ? extends Class<?>> types, Class<T> as)
      throws JsonProcessingException {
    Class<?> type = types.get(node.path(TYPE).asText());
    if (type == null || !as.isAssignableFrom(type)) {
      throw new IllegalArgumentException("its type is not known");
    }
    return as.cast(Json.MAPPER.treeToValue(node, type));
  }
}
