package dev.rallish.api.a2a;

import static dev.rallish.adapters.a2a.wire.Dialect.LEGACY;
import static dev.rallish.adapters.a2a.wire.Dialect.V03;
import static dev.rallish.adapters.a2a.wire.Dialect.V1;

import com.fasterxml.jackson.databind.JsonNode;
import com.googlecode.jsonrpc4j.JsonRpcMethod;
import dev.rallish.adapters.a2a.wire.Fields;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The table of JSON-RPC methods, which jsonrpc4j dispatches to. An instance serves one call. */
public final class RpcMethods {
  private final A2aOperations operations;
  private @Nullable TaskUpdateStream updateStream;

  RpcMethods(A2aOperations operations) {
    this.operations = operations;
  }

  /**
   * The stream that a streaming method opened. It is kept here because jsonrpc4j can answer only
   * once.
   */
  Optional<TaskUpdateStream> updateStream() {
    return Optional.ofNullable(updateStream);
  }

  @JsonRpcMethod("SendMessage")
  public JsonNode send(Fields params) throws IOException, InterruptedException {
    return operations.send(V1, params);
  }

  @JsonRpcMethod("message/send")
  public JsonNode send03(Fields params) throws IOException, InterruptedException {
    return operations.send(V03, params);
  }

  @JsonRpcMethod("tasks/send")
  public JsonNode sendLegacy(Fields params) throws IOException, InterruptedException {
    return operations.send(LEGACY, params);
  }

  @JsonRpcMethod("SendStreamingMessage")
  public void stream(Fields params) throws IOException {
    updateStream = operations.stream(V1, params);
  }

  @JsonRpcMethod("message/stream")
  public void stream03(Fields params) throws IOException {
    updateStream = operations.stream(V03, params);
  }

  @JsonRpcMethod("tasks/sendSubscribe")
  public void streamLegacy(Fields params) throws IOException {
    updateStream = operations.stream(LEGACY, params);
  }

  @JsonRpcMethod("SubscribeToTask")
  public void subscribe(Fields params) {
    updateStream = operations.subscribe(V1, params);
  }

  @JsonRpcMethod("tasks/resubscribe")
  public void subscribeOlder(Fields params) {
    updateStream = operations.subscribe(operations.dialectOfSharedMethod(params), params);
  }

  @JsonRpcMethod("GetTask")
  public JsonNode get(Fields params) {
    return operations.get(V1, params);
  }

  @JsonRpcMethod("tasks/get")
  public JsonNode getOlder(Fields params) {
    return operations.get(operations.dialectOfSharedMethod(params), params);
  }

  @JsonRpcMethod("CancelTask")
  public JsonNode cancel(Fields params) {
    return operations.cancel(V1, params);
  }

  @JsonRpcMethod("tasks/cancel")
  public JsonNode cancelOlder(Fields params) {
    return operations.cancel(operations.dialectOfSharedMethod(params), params);
  }

  @JsonRpcMethod("ListTasks")
  public JsonNode list(Fields params) {
    return operations.list(params);
  }

  @JsonRpcMethod("CreateTaskPushNotificationConfig")
  public JsonNode setPush(Fields params) {
    return operations.setPush(V1, params);
  }

  @JsonRpcMethod("tasks/pushNotificationConfig/set")
  public JsonNode setPush03(Fields params) {
    return operations.setPush(V03, params);
  }

  @JsonRpcMethod("tasks/pushNotification/set")
  public JsonNode setPushLegacy(Fields params) {
    return operations.setPush(LEGACY, params);
  }

  @JsonRpcMethod("GetTaskPushNotificationConfig")
  public JsonNode getPush(Fields params) {
    return operations.getPush(V1, params);
  }

  @JsonRpcMethod("tasks/pushNotificationConfig/get")
  public JsonNode getPush03(Fields params) {
    return operations.getPush(V03, params);
  }

  @JsonRpcMethod("tasks/pushNotification/get")
  public JsonNode getPushLegacy(Fields params) {
    return operations.getPush(LEGACY, params);
  }

  @JsonRpcMethod("ListTaskPushNotificationConfigs")
  public JsonNode listPush(Fields params) {
    return operations.listPush(V1, params);
  }

  @JsonRpcMethod("tasks/pushNotificationConfig/list")
  public JsonNode listPush03(Fields params) {
    return operations.listPush(V03, params);
  }

  @JsonRpcMethod("DeleteTaskPushNotificationConfig")
  public JsonNode deletePush(Fields params) {
    return operations.deletePush(V1, params);
  }

  @JsonRpcMethod("tasks/pushNotificationConfig/delete")
  public JsonNode deletePush03(Fields params) {
    return operations.deletePush(V03, params);
  }

  @JsonRpcMethod("GetExtendedAgentCard")
  public JsonNode extendedCard(Fields params) {
    return operations.extendedCard(V1);
  }

  @JsonRpcMethod("agent/getAuthenticatedExtendedCard")
  public JsonNode extendedCard03(Fields params) {
    return operations.extendedCard(V03);
  }
}
