package dev.rallish.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.UUID;

/** Calls a machine's daemon over JSON-RPC. JSON is written with single quotes. */
record A2aCaller(Machine machine) {
  /** Starts the daemon, with a preset "p" of this one role for tasks that name none. */
  A2aCaller startWithAgent(String script, String config) {
    machine.preset(
        "exit_when: [agent_done]\nbudget: {max_turns: 5}\nroles: ["
            + machine.role("solo", "done_() { report '{\"status\":\"done\"}'; }\n" + script)
            + "]");
    machine.write("home/config.yaml", "a2a: {preset: p, " + config + "}");
    machine.rallish("session", "list").exits(0);
    return this;
  }

  String url() {
    return "http://127.0.0.1:" + machine.port();
  }

  JsonNode call(String method, String params) {
    return Machine.json(
        machine.post(
            "/a2a", "{'jsonrpc':'2.0','id':1,'method':'" + method + "','params':" + params + "}"));
  }

  JsonNode result(String method, String params) {
    JsonNode reply = call(method, params);
    assertThat(reply.has("result")).as(reply.toString()).isTrue();
    return reply.get("result");
  }

  static String message(String text, String more) {
    return "'message':{'messageId':'"
        + UUID.randomUUID()
        + "','role':'ROLE_USER','parts':[{'text':'"
        + text
        + "'}]"
        + more
        + "}";
  }

  /** Sends, and returns the task once it has stopped. */
  JsonNode send(String text, String more) {
    return result("SendMessage", "{" + message(text, more) + "}").path("task");
  }

  /** Sends, and returns the task's id at once. */
  String start(String text) {
    return result(
            "SendMessage", "{" + message(text, "") + ",'configuration':{'returnImmediately':true}}")
        .at("/task/id")
        .asText();
  }

  JsonNode get(String id) {
    return result("GetTask", "{'id':'" + id + "'}");
  }

  static String state(JsonNode task) {
    return task.at("/status/state").asText().replace("TASK_STATE_", "");
  }

  void awaitState(String id, String state) {
    await().atMost(Machine.TIMEOUT).until(() -> state(get(id)), state::equals);
  }
}
