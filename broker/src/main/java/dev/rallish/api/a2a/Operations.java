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
final class Operations {
  private final Tasks tasks;
  private final Results results;
  private final Pushes pushes;
  private final Cards cards;
  private final String endpoint;
  private final @Nullable Dialect declared;

  /**
   * Creates the operations for one request.
   *
   * @param version the request's A2A-Version, which may be empty
   */
  Operations(
      Tasks tasks, Results results, Pushes pushes, Cards cards, String endpoint, String version) {
    this.tasks = tasks;
    this.results = results;
    this.pushes = pushes;
    this.cards = cards;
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
  Dialect shared(Fields params) {
    if (declared != null && declared != Dialect.V1) {
      return declared;
    }
    return Tag.of(task(params)).dialect() == Dialect.LEGACY ? Dialect.LEGACY : Dialect.V03;
  }

  JsonNode send(Dialect dialect, Fields params) throws IOException, InterruptedException {
    Send send = Send.read(dialect, params);
    Chronicle chronicle = tasks.send(send);
    if (send.waits()) {
      Feed.follow(chronicle, () -> {}, _ -> {});
    }
    return new Encoder(dialect)
        .result(results.task(chronicle, historyLength(dialect, send.historyLength()), true));
  }

  Feed stream(Dialect dialect, Fields params) throws IOException {
    Send send = Send.read(dialect, params);
    return feed(dialect, tasks.send(send), send.historyLength());
  }

  Feed subscribe(Dialect dialect, Fields params) {
    Chronicle chronicle = Chronicle.upTo(task(params), Long.MAX_VALUE);
    if (dialect == Dialect.V1 && chronicle.status().state().terminal()) {
      throw new Fault(
          Fault.Kind.UNSUPPORTED_OPERATION,
          "The task is "
              + chronicle.status().state().word()
              + ", so there are no more updates. Use GetTask instead.");
    }
    return feed(dialect, chronicle, null);
  }

  /**
   * A legacy stream never contains the task itself, and a 0.3 stream must end with a final status.
   */
  private Feed feed(Dialect dialect, Chronicle chronicle, @Nullable Integer historyLength) {
    boolean opensWithTask =
        dialect == Dialect.V1 || (dialect == Dialect.V03 && chronicle.status().state().active());
    return new Feed(
        chronicle,
        results,
        opensWithTask ? results.task(chronicle, historyLength, true) : null,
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
    Tasks.Page page = tasks.list(Query.read(params));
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
    SessionLog log = pushed(params, dialect == Dialect.LEGACY ? "id" : "taskId");
    Webhook hook =
        Webhook.read(
            dialect, dialect == Dialect.V1 ? params : params.require("pushNotificationConfig"));
    pushes.vet(hook);
    return pushes.add(log, hook, log.seq()).json(dialect, Tag.of(log).taskId());
  }

  JsonNode getPush(Dialect dialect, Fields params) {
    SessionLog log = pushed(dialect, params);
    String id =
        dialect == Dialect.V1 ? params.requireId("id") : params.id("pushNotificationConfigId");
    return pushes.list(log).stream()
        .filter(hook -> id.isEmpty() || hook.id().equals(id))
        .findFirst()
        .orElseThrow(
            () ->
                new Fault(
                    Fault.Kind.TASK_NOT_FOUND, "The task has no such push notification config."))
        .json(dialect, Tag.of(log).taskId());
  }

  JsonNode listPush(Dialect dialect, Fields params) {
    SessionLog log = pushed(dialect, params);
    ArrayNode configs = Json.MAPPER.createArrayNode();
    pushes.list(log).forEach(hook -> configs.add(hook.json(dialect, Tag.of(log).taskId())));
    return dialect == Dialect.V1
        ? Encoder.object().put("nextPageToken", "").set("configs", configs)
        : configs;
  }

  JsonNode deletePush(Dialect dialect, Fields params) {
    pushes.remove(
        pushed(dialect, params),
        params.requireId(dialect == Dialect.V1 ? "id" : "pushNotificationConfigId"));
    return dialect == Dialect.V1 ? Encoder.object() : NullNode.instance;
  }

  JsonNode extendedCard(Dialect dialect) {
    return cards.card(endpoint, dialect == Dialect.V1, true);
  }

  private SessionLog task(Fields params) {
    return tasks.find(params.requireId("id"));
  }

  private SessionLog pushed(Dialect dialect, Fields params) {
    return pushed(params, dialect == Dialect.V1 ? "taskId" : "id");
  }

  private SessionLog pushed(Fields params, String key) {
    pushes.requireOffered();
    return tasks.find(params.requireId(key));
  }

  /** The legacy dialect returns no history unless the caller asks for it. */
  private static @Nullable Integer historyLength(Dialect dialect, @Nullable Integer asked) {
    return asked == null && dialect == Dialect.LEGACY ? Integer.valueOf(0) : asked;
  }
}
