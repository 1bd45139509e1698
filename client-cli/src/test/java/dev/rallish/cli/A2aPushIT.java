package dev.rallish.cli;

import static dev.rallish.cli.A2aCaller.message;
import static dev.rallish.cli.A2aCaller.state;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("all")
class A2aPushIT {
  @AutoClose private final Machine machine = new Machine();
  private final A2aCaller a2a = new A2aCaller(machine);
  private final List<String> posts = new CopyOnWriteArrayList<>();
  private HttpServer hooks;
  private String host;

  /** The hook "flaky" fails its first request, and the hook "moved" redirects. */
  @BeforeEach
  void listen() throws IOException {
    hooks = HttpServer.create(new InetSocketAddress(InetAddress.ofLiteral("127.0.0.1"), 0), 0);
    host = "127.0.0.1:" + hooks.getAddress().getPort();
    hooks.createContext(
        "/",
        exchange -> {
          String path = exchange.getRequestURI().getPath();
          int status =
              path.equals("/moved")
                  ? 307
                  : path.equals("/flaky") && to("/flaky").isEmpty() ? 503 : 200;
          posts.add(
              path
                  + " "
                  + exchange.getRequestHeaders().get("Authorization")
                  + exchange.getRequestHeaders().get("X-A2A-Notification-Token")
                  + new String(exchange.getRequestBody().readAllBytes(), UTF_8));
          exchange.getResponseHeaders().add("Location", "/target");
          exchange.sendResponseHeaders(status, -1);
          exchange.close();
        });
    hooks.start();
  }

  @AfterEach
  void stop() {
    hooks.stop(0);
  }

  private List<String> to(String path) {
    return posts.stream().filter(post -> post.startsWith(path + " ")).toList();
  }

  private List<String> untilTheEnd(String path) {
    return await()
        .atMost(Machine.TIMEOUT)
        .until(
            () -> to(path),
            seen -> seen.toString().matches("(?is).*\"(task_state_)?completed\".*"));
  }

  private String pushingTo(String url) {
    return "{"
        + message("x", "")
        + ",'configuration':{'taskPushNotificationConfig':{'url':'"
        + url
        + "','token':'t','authentication':{'scheme':'Bearer','credentials':'c'}}}}";
  }

  @Test
  void updatesArriveInOrderWithRetriesAndARedirectIsNotFollowed() {
    a2a.startWithAgent("done_", "push_hosts: ['" + host + "']");

    a2a.result("SendMessage", pushingTo("http://" + host + "/flaky"));
    JsonNode unheard = a2a.result("SendMessage", pushingTo("http://" + host + "/moved"));

    List<String> seen = untilTheEnd("/flaky");
    assertThat(seen.get(1)).isEqualTo(seen.get(0)).contains("[Bearer c][t]{\"statusUpdate\"");
    assertThat(seen.toString()).containsSubsequence("Turn 1", "artifactUpdate", "COMPLETED");
    untilTheEnd("/moved");
    assertThat(to("/target")).isEmpty();
    assertThat(state(unheard.path("task"))).isEqualTo("COMPLETED");
  }

  @Test
  void onlyAHostThatTheConfigAllowsIsAccepted() {
    a2a.startWithAgent("done_", "");
    assertThat(a2a.call("SendMessage", pushingTo("http://" + host + "/")).at("/error/code").asInt())
        .isEqualTo(-32003);
    machine.write("home/config.yaml", "a2a: {preset: p, push_hosts: [hooks.invalid]}");

    for (String url :
        List.of(
            "http://" + host,
            "http://hooks.invalid@" + host,
            "http://" + host + "#hooks.invalid",
            "file://hooks.invalid/x")) {
      assertThat(a2a.call("SendMessage", pushingTo(url)).at("/error/code").asInt())
          .as(url)
          .isEqualTo(-32602);
    }
    assertThat(Machine.json(machine.get("/sessions"))).isEmpty();
  }

  @Test
  void webhooksAreSetInEveryDialectAndOutliveTheDaemon() {
    String id =
        a2a.startWithAgent(
                "until [ -f $HOME/go ]; do sleep 0.1; done; done_", "push_hosts: [127.0.0.1]")
            .start("x");
    String url = "'url':'http://" + host;
    a2a.result(
        "tasks/pushNotificationConfig/set",
        "{'taskId':'"
            + id
            + "','pushNotificationConfig':{'id':'one',"
            + url
            + "/03','authentication':{'schemes':['Basic'],'credentials':'hidden'}}}");
    a2a.result(
        "tasks/pushNotification/set",
        "{'id':'" + id + "','pushNotificationConfig':{" + url + "/01'}}");
    machine.post(
        "/a2a/tasks/" + id + "/pushNotificationConfigs", "{'id':'gone'," + url + "/gone'}");
    a2a.result("DeleteTaskPushNotificationConfig", "{'taskId':'" + id + "','id':'gone'}");
    assertThat(a2a.result("ListTaskPushNotificationConfigs", "{'taskId':'" + id + "'}").toString())
        .contains("/03", "/01", "Basic")
        .doesNotContain("gone", "hidden");
    assertThat(
            a2a.result(
                    "tasks/pushNotificationConfig/get",
                    "{'id':'" + id + "','pushNotificationConfigId':'one'}")
                .toString())
        .contains("/03");

    machine.killDaemon();
    machine.rallish("session", "list").exits(0);
    machine.write("user/go", "");

    assertThat(untilTheEnd("/03").getLast())
        .contains("[Basic hidden]", "\"kind\":\"task\"", "\"artifacts\"");
    assertThat(untilTheEnd("/01").getLast()).contains("sessionId");
    assertThat(to("/gone").toString()).doesNotContain("COMPLETED");
  }
}
