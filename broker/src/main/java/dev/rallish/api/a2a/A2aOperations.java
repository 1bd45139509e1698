package dev.rallish.api.a2a;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rallish.adapters.a2a.wire.Dialect;
import dev.rallish.adapters.a2a.wire.Encoder;
import dev.rallish.adapters.a2a.wire.Fault;
import dev.rallish.adapters.a2a.wire.Fields;
import dev.rallish.contract.Json;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.platform.text.Clip;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * The A2A operations for one request. Each reads its parameters, calls the service, and encodes the
 * result in the caller's dialect.
 */
final class A2aOperations {
  private final A2aTaskService tasks;
  private final TaskResults results;
  private final PushSubscriptions pushSubscriptions;
  private final AgentCardBuilder cardBuilder;
  private final String endpoint;
  private final @Nullable Dialect declared;

  /**
   * Creates the operations for one request.
   *
   * @param version the request's A2A-Version, which may be empty
   */
  A2aOperations(
      A2aTaskService tasks,
      TaskResults results,
      PushSubscriptions pushSubscriptions,
      AgentCardBuilder cardBuilder,
      String endpoint,
      String version) {
    this.tasks = tasks;
    this.results = results;
    this.pushSubscriptions = pushSubscriptions;
    this.cardBuilder = cardBuilder;
    this.endpoint = endpoint;
    this.declared =
        version.isBlank()
            ? null
            : Dialect.ofVersion(version)
                .orElseThrow(
                    () ->
                        new Fault(
                            Fault.Kind.VERSION_NOT_SUPPORTED,
                            "A2A "
                                + Clip.line(version, 20)
                                + " is not supported. The supported versions are 1.0, 0.3 and 0.1."));
  }

  /**
   * Picks the dialect for a method that 0.3 and legacy share: the dialect that the request
   * declares, or else the task's dialect.
   */
  Dialect dialectOfSharedMethod(Fields params) {
    if (declared != null && declared != Dialect.V1) {
      return declared;
    }
    return TaskIdentity.of(task(params)).dialect() == Dialect.LEGACY ? Dialect.LEGACY : Dialect.V03;
  }

  JsonNode send(Dialect dialect, Fields params) throws IOException, InterruptedException {
    SendRequest request = SendRequest.read(dialect, params);
    TaskProjection projection = tasks.send(request);
    if (request.waits()) {
      TaskUpdateStream.follow(projection, () -> {}, _ -> {});
    }
    return new Encoder(dialect)
        .result(results.task(projection, historyLength(dialect, request.historyLength()), true));
  }

  TaskUpdateStream stream(Dialect dialect, Fields params) throws IOException {
    SendRequest request = SendRequest.read(dialect, params);
    return updateStream(dialect, tasks.send(request), request.historyLength());
  }

  TaskUpdateStream subscribe(Dialect dialect, Fields params) {
    TaskProjection projection = TaskProjection.upTo(task(params), Long.MAX_VALUE);
    if (dialect == Dialect.V1 && projection.status().state().terminal()) {
      throw new Fault(
          Fault.Kind.UNSUPPORTED_OPERATION,
          "The task is "
              + projection.status().state().word()
              + ", so there are no more updates. Use GetTask instead.");
    }
    return updateStream(dialect, projection, null);
  }

  /**
   * A legacy stream never contains the task itself, and a 0.3 stream must end with a final status.
   */
  private TaskUpdateStream updateStream(
      Dialect dialect, TaskProjection projection, @Nullable Integer historyLength) {
    boolean opensWithTask =
        dialect == Dialect.V1 || (dialect == Dialect.V03 && projection.status().state().active());
    return new TaskUpdateStream(
        projection,
        results,
        opensWithTask ? results.task(projection, historyLength, true) : null,
        new Encoder(dialect)::result);
  }

  JsonNode get(Dialect dialect, Fields params) {
    Integer length = historyLength(dialect, params.count("historyLength"));
    return new Encoder(dialect).task(tasks.get(task(params), length, true));
  }

  JsonNode cancel(Dialect dialect, Fields params) {
    return new Encoder(dialect).task(tasks.cancel(task(params)));
  }

  JsonNode list(Fields params) {
    A2aTaskService.Page page = tasks.list(ListTasksQuery.read(params));
    ObjectNode result = Encoder.object();
    result
        .putArray("tasks")
        .addAll(page.tasks().stream().map(new Encoder(Dialect.V1)::task).toList());
    return result
        .put("nextPageToken", page.nextToken())
        .put("pageSize", page.size())
        .put("totalSize", page.total());
  }

  JsonNode setPush(Dialect dialect, Fields params) {
    SessionLog log = taskForPush(params, dialect == Dialect.LEGACY ? "id" : "taskId");
    Webhook hook =
        Webhook.read(
            dialect, dialect == Dialect.V1 ? params : params.require("pushNotificationConfig"));
    pushSubscriptions.validate(hook);
    return pushSubscriptions.add(log, hook, log.seq()).json(dialect, TaskIdentity.of(log).taskId());
  }

  JsonNode getPush(Dialect dialect, Fields params) {
    SessionLog log = taskForPush(dialect, params);
    String id =
        dialect == Dialect.V1 ? params.requireId("id") : params.id("pushNotificationConfigId");
    return pushSubscriptions.list(log).stream()
        .filter(hook -> id.isEmpty() || hook.id().equals(id))
        .findFirst()
        .orElseThrow(
            () ->
                new Fault(
                    Fault.Kind.TASK_NOT_FOUND, "The task has no such push notification config."))
        .json(dialect, TaskIdentity.of(log).taskId());
  }

  JsonNode listPush(Dialect dialect, Fields params) {
    SessionLog log = taskForPush(dialect, params);
    ArrayNode configs = Json.MAPPER.createArrayNode();
    pushSubscriptions
        .list(log)
        .forEach(hook -> configs.add(hook.json(dialect, TaskIdentity.of(log).taskId())));
    return dialect == Dialect.V1
        ? Encoder.object().put("nextPageToken", "").set("configs", configs)
        : configs;
  }

  JsonNode deletePush(Dialect dialect, Fields params) {
    pushSubscriptions.remove(
        taskForPush(dialect, params),
        params.requireId(dialect == Dialect.V1 ? "id" : "pushNotificationConfigId"));
    return dialect == Dialect.V1 ? Encoder.object() : NullNode.instance;
  }

  JsonNode extendedCard(Dialect dialect) {
    return cardBuilder.card(endpoint, dialect == Dialect.V1, true);
  }

  private SessionLog task(Fields params) {
    return tasks.find(params.requireId("id"));
  }

  private SessionLog taskForPush(Dialect dialect, Fields params) {
    return taskForPush(params, dialect == Dialect.V1 ? "taskId" : "id");
  }

  private SessionLog taskForPush(Fields params, String key) {
    pushSubscriptions.requireEnabled();
    return tasks.find(params.requireId(key));
  }

  /** The legacy dialect returns no history unless the caller asks for it. */
  private static @Nullable Integer historyLength(Dialect dialect, @Nullable Integer asked) {
    return asked == null && dialect == Dialect.LEGACY ? Integer.valueOf(0) : asked;
  }
}
