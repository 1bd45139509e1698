package dev.rallish.cli;

import static dev.rallish.cli.A2aCaller.message;
import static dev.rallish.cli.A2aCaller.state;
import static dev.rallish.cli.Machine.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** What a caller of the A2A agent gets, beyond what the official clients' checks cover. */
class A2aServerIT {
  private static final String ASKS =
      "if [ $RALLISH_TURN = 1 ]; then report '{\"status\":\"blocked\",\"summary\":\"Which one?\"}'; else echo Took it.; done_; fi";

  @AutoClose private final Machine machine = new Machine();
  private final A2aCaller a2a = new A2aCaller(machine);

  @Test
  void withNoAgentInstalledABareTaskFailsAndSaysWhatToDo() {
    machine.rallish("session", "list").exits(0);

    JsonNode task = a2a.result("tasks/send", "{'message':{'parts':[{'text':'Hello'}]}}");

    assertThat(state(task)).isEqualTo("failed");
    assertThat(task.at("/status/message/parts/0/text").asText())
        .contains("no coding agent is installed", "npm install -g");
    assertThat(json(machine.get("/sessions")).at("/0/preset").asText()).isEqualTo("assistant");
  }

  @Test
  void theCardIsPublicAndAccurate() {
    a2a.startWithAgent("true", "");
    machine.write("home/presets/broken.yaml", "roles: none");
    machine.write("home/config.yaml", "tcp_auth: token");

    JsonNode card = json(machine.get("/.well-known/agent.json"));

    assertThat(card.path("skills").findValuesAsText("id"))
        .contains("assistant", "pair-review", "p")
        .doesNotContain("broken");
    assertThat(card.at("/capabilities/pushNotifications").asBoolean()).isFalse();
    assertThat(
            List.of(
                machine.post("/a2a", "{}").statusCode(),
                machine.get("/a2a/extendedAgentCard").statusCode()))
        .containsOnly(401);
    machine.write("home/config.yaml", "tcp_auth: none");
    assertThat(json(machine.get("/a2a/extendedAgentCard")).toString())
        .contains("Budget:")
        .doesNotContain("securitySchemes");
  }

  @Test
  void filesAndDataGoInAndTheAnswerTheDiffAndTheUsageComeOut() {
    a2a.startWithAgent("usage 7; cp passwd copy; echo It is copied.; done_", "");

    JsonNode task =
        a2a.result(
            "message/send",
            """
        {'message':{'messageId':'m','role':'user','parts':[{'kind':'text','text':'Copy it'},{'kind':'data','data':{'n':1}},
          {'kind':'file','file':{'name':'../../passwd','bytes':'aGkK'}},{'kind':'file','file':{'uri':'%s/health'}}]}}"""
                .formatted(a2a.url()));

    assertThat(task.path("artifacts").findValuesAsText("name"))
        .containsExactly("answer", "diff", "usage");
    assertThat(task.at("/artifacts/0/parts/0/text").asText()).isEqualTo("It is copied.");
    assertThat(task.at("/artifacts/1/parts/0/text").asText())
        .contains("+++ b/copy", "+hi")
        .doesNotContain("passwd");
    assertThat(task.at("/artifacts/2/parts/0/data/total_tokens").asInt()).isEqualTo(7);
    assertThat(machine.read("prompt-solo-1"))
        .contains("Copy it", "{\"n\":1}", "message: passwd", "It was not fetched")
        .doesNotContain("\"version\"");
  }

  @Test
  void aQuestionIsInputRequiredAndItsAnswerResumesTheTaskOnceAlsoAfterARestart() {
    JsonNode asked = a2a.startWithAgent(ASKS, "").send("Pick one", "");
    assertThat(state(asked) + " " + asked.at("/status/message/parts/0/text").asText())
        .isEqualTo("INPUT_REQUIRED Which one?");
    machine.killDaemon();
    machine.rallish("session", "list").exits(0);
    String answer = "{" + message("The red one", ",'taskId':" + asked.get("id")) + "}";

    JsonNode done = a2a.result("SendMessage", answer).path("task");

    assertThat(state(done)).isEqualTo("COMPLETED");
    assertThat(machine.read("prompt-solo-2")).contains("The red one");
    assertThat(done.path("history").findValuesAsText("role"))
        .containsExactly("ROLE_USER", "ROLE_AGENT", "ROLE_USER", "ROLE_AGENT");
    assertThat(a2a.result("SendMessage", answer).path("task")).isEqualTo(done);
  }

  @Test
  void oneMessageStartsOneSessionWhichEveryDialectCanReadAfterAHardKill() {
    a2a.startWithAgent(
        "[ -f tried ] || { touch tried; echo $$ > $HOME/agent; sleep 600; }; done_", "");
    String params =
        "{'message':{'messageId':'m','role':'user','parts':[{'text':'x'}]},'configuration':{'blocking':false}}";
    Supplier<String> send = () -> a2a.result("message/send", params).path("id").asText();
    List<CompletableFuture<String>> copies =
        Stream.generate(() -> CompletableFuture.supplyAsync(send, Thread::startVirtualThread))
            .limit(10)
            .toList();
    String id = copies.getFirst().join();
    assertThat(copies).allMatch(copy -> copy.join().equals(id));
    machine.awaitFile("user/agent");

    machine.killDaemon();
    machine.rallish("session", "wait", id).exits(0);

    assertThat(send.get()).isEqualTo(id);
    assertThat(json(machine.get("/sessions"))).hasSize(1);
    assertThat(a2a.result("tasks/get", "{'id':'" + id + "'}").path("kind").asText())
        .isEqualTo("task");
    assertThat(state(json(machine.get("/a2a/tasks/" + id)))).isEqualTo("COMPLETED");
    assertThat(
            machine
                .post(
                    "/a2a?A2A-Version=0.1",
                    "{'jsonrpc':'2.0','id':1,'method':'tasks/get','params':{'id':'" + id + "'}}")
                .body())
        .contains("sessionId")
        .doesNotContain("kind");
    assertThat(a2a.call("GetTask", "{'id':'" + id.substring(0, 6) + "'}").at("/error/code").asInt())
        .isEqualTo(-32001);
  }

  @Test
  void aLegacyTaskKeepsItsCallersIdAndItsContextCarriesTheScratchpad() {
    a2a.startWithAgent(
        "echo Noted.; report '{\"status\":\"done\",\"scratch\":\"the port is 7\"}'", "");

    a2a.result(
        "tasks/send",
        "{'id':'../my task','sessionId':'c','message':{'role':'user','parts':[{'type':'text','text':'Remember'}]}}");
    a2a.send("And now?", ",'contextId':'c'");

    assertThat(machine.read("prompt-solo-1"))
        .contains("And now?", "the port is 7", "asked: Remember", "answer: Noted.");
    assertThat(state(json(machine.get("/a2a/tasks/..%2Fmy%20task")))).isEqualTo("COMPLETED");
    a2a.send("Elsewhere", "");
    assertThat(machine.read("prompt-solo-1")).doesNotContain("the port is 7");
  }

  @Test
  void aCallerLowersABudgetAndWorksOnlyWhereTheOwnerAllows() {
    machine.withRepo();
    a2a.startWithAgent("echo $RALLISH_TURN > answer", "");
    String inRepo =
        ",'metadata':{'repo':'" + machine.repo() + "','budget':{'max_turns':2.0,'max_tokens':1e9}}";
    assertThat(
            a2a.call("SendMessage", "{" + message("x", inRepo) + "}").at("/error/message").asText())
        .contains("allowed_repos");
    machine.write(
        "home/config.yaml", "a2a: {preset: p}\nallowed_repos: ['" + machine.repo() + "']");

    JsonNode task = a2a.send("x", inRepo);

    assertThat(state(task) + " " + task.at("/metadata/reason").asText())
        .isEqualTo("FAILED turns_exhausted");
    assertThat(json(machine.get("/sessions")).at("/0/budget").toString())
        .startsWith("{\"max_turns\":2,\"max_tokens\":400000");
    assertThat(machine.read("my-project/answer")).isEqualTo("2\n");
  }

  @Test
  void pastTheCapTasksQueueAndPastTheQueueTheyAreRefused() {
    a2a.startWithAgent(
        "(trap '' TERM; exec sleep 600) & echo $! > $HOME/$RALLISH_SESSION; wait",
        "max_running: 1, max_queued: 2");
    List<String> ids = Stream.of("a", "b", "c").map(a2a::start).toList();
    String child = machine.awaitFile("user/" + ids.get(0));

    assertThat(a2a.call("SendMessage", "{" + message("d", "") + "}").at("/error/message").asText())
        .contains("Try again later");
    assertThat(json(machine.get("/sessions")).findValuesAsText("waiting_for"))
        .containsExactly("queue", "queue", "null");
    assertThat(state(a2a.result("CancelTask", "{'id':'" + ids.get(0) + "'}")))
        .isEqualTo("CANCELED");
    assertThat(Machine.alive(child)).isFalse();

    a2a.awaitState(ids.get(1), "WORKING");
    assertThat(state(a2a.get(ids.get(2)))).isEqualTo("SUBMITTED");
    assertThat(state(a2a.result("CancelTask", "{'id':'" + ids.get(2) + "'}")))
        .isEqualTo("CANCELED");
  }

  @Test
  void eachTurnStreamsAsAStatusUpdate() {
    a2a.startWithAgent("true", "");

    String events =
        machine
            .post(
                "/a2a/message:stream",
                "{" + message("x", ",'metadata':{'preset':'fake-demo'}") + "}")
            .body();

    assertThat(events)
        .containsSubsequence(
            "{\"task\"",
            "SUBMITTED",
            "Turn 1, ralph",
            "Turn 2, ralph",
            "Turn 3, ralph",
            "artifactUpdate",
            "COMPLETED");
  }

  @Test
  void everyFaultHasItsCodeAndNoClassName() {
    a2a.startWithAgent("true", "");
    String call = "{'jsonrpc':'2.0','id':%s,'method':'%s','params':%s}";
    String send =
        call.formatted(1, "SendMessage", "{'message':{'messageId':'m','role':'ROLE_USER',%s}}");
    Map<String, String> answers =
        Map.ofEntries(
            Map.entry("", "null,\"error\":{\"code\":-32700"),
            Map.entry("{} junk", "-32700"),
            Map.entry("[".repeat(5_000), "-32700"),
            Map.entry(
                call.formatted(1, "GetTask", "{'m':" + "[".repeat(997) + "]".repeat(997) + "}"),
                "-32700"),
            Map.entry("[]", "{\"jsonrpc\":\"2.0\",\"id\":null,\"error\":{\"code\":-32600"),
            Map.entry("[1]", "[{\"jsonrpc\":\"2.0\",\"id\":null,\"error\":{\"code\":-32600"),
            Map.entry(call.formatted("{}", "GetTask", "{}"), "-32600"),
            Map.entry(call.formatted(1, "GetTask", "'bar'"), "-32600"),
            Map.entry(call.formatted(1, "getClass", "{}"), "-32601"),
            Map.entry(
                call.formatted("9".repeat(30), "GetTask", "[]"),
                "9".repeat(30) + ",\"error\":{\"code\":-32602"),
            Map.entry(
                call.formatted("null", "GetTask", "{'id':7}"), "null,\"error\":{\"code\":-32602"),
            Map.entry(call.formatted(1, "ListTasks", "{'pageToken':'x'}"), "-32602"),
            Map.entry(
                "["
                    + call.formatted(1, "SubscribeToTask", "{}")
                    + ",{'jsonrpc':'2.0','method':'x'}]",
                "batch.\"}}]"),
            Map.entry(
                call.formatted(1, "message/stream", "{}"),
                "data: {\"jsonrpc\":\"2.0\",\"id\":1,\"error\":{\"code\":-32602"),
            Map.entry(
                call.formatted(
                    1, "message/send", "{'configuration':{'acceptedOutputModes':['image/png']}}"),
                "-32005"),
            Map.entry(send.formatted("'parts':[{'raw':'!'}]"), "not Base64"),
            Map.entry(send.formatted("'parts':[{'text':' '}]"), "-32602"),
            Map.entry(
                send.formatted("'parts':[{'text':'x'}],'metadata':{'preset':'../p'}"), "-32602"),
            Map.entry(
                send.formatted("'parts':[{'text':'x'}],'metadata':{'budget':{'max_turns':0}}"),
                "-32602"));

    answers.forEach(
        (body, words) ->
            assertThat(machine.post("/a2a", body).body())
                .as(body)
                .contains(words)
                .doesNotContain("Exception", "dev.rallish", "java."));

    assertThat(machine.post("/a2a", "{'jsonrpc':'2.0','method':'GetTask'}").statusCode())
        .isEqualTo(204);
    assertThat(machine.get("/a2a/tasks/none").body()).contains("\"code\":404", "TASK_NOT_FOUND");
    assertThat(json(machine.get("/sessions"))).isEmpty();
  }

  @Test
  void aTaskThatWaitsForAPersonUsesNoSlotAndALateMessageIsNotReportedAsRead() {
    a2a.startWithAgent(
        "echo $$ > $HOME/agent; until [ -f $HOME/go ]; do sleep 0.1; done; done_",
        "max_running: 1");
    machine.write(
        "home/presets/mixed.yaml", "roles: [{id: a, runtime: fake}, {id: b, runtime: live}]");
    a2a.result(
        "SendMessage",
        "{"
            + message("x", ",'metadata':{'preset':'mixed'}")
            + ",'configuration':{'returnImmediately':true}}");
    String id = a2a.start("y");
    machine.awaitFile("user/agent");

    a2a.result(
        "SendMessage",
        "{"
            + message("Also z", ",'taskId':'" + id + "'")
            + ",'configuration':{'returnImmediately':true}}");
    machine.write("user/go", "");

    a2a.awaitState(id, "COMPLETED");
    assertThat(a2a.get(id).at("/status/message").toString())
        .contains("before an agent read your last message");
  }
}
