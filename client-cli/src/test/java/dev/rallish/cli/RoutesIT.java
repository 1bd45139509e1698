package dev.rallish.cli;

import static dev.rallish.cli.Machine.json;
import static dev.rallish.cli.Machine.outcome;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.net.http.HttpResponse;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class RoutesIT {
  @AutoClose private final Machine machine = new Machine();

  @BeforeEach
  void startTheDaemon() {
    machine.rallish("session", "list").exits(0);
  }

  private String rally(String more) {
    HttpResponse<String> created =
        machine.post("/sessions", "{'participants':['a','b'],'task':'warm-up'" + more + "}");
    assertThat(created.statusCode()).as(created.body()).isEqualTo(201);
    return "/sessions/" + json(created).path("id").asText();
  }

  private static Iterator<String> fields(HttpResponse<Stream<String>> stream, String name) {
    assertThat(stream.headers().firstValue("Content-Type")).contains("text/event-stream");
    return stream
        .body()
        .filter(line -> line.startsWith(name + ": "))
        .map(line -> line.substring(name.length() + 2))
        .iterator();
  }

  /** The JDK's client will not send a Host of our choosing. */
  private int status(String... headers) throws IOException {
    try (var socket = new Socket(InetAddress.ofLiteral("127.0.0.1"), machine.port())) {
      String host =
          Arrays.stream(headers).anyMatch(header -> header.startsWith("Host"))
              ? ""
              : "Host: localhost:" + machine.port() + "\r\n";
      socket
          .getOutputStream()
          .write(
              ("GET /sessions HTTP/1.1\r\n"
                      + host
                      + Arrays.stream(headers).map(header -> header + "\r\n").collect(joining())
                      + "\r\n")
                  .getBytes(UTF_8));
      return Integer.parseInt(
          new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8))
              .readLine()
              .substring(9, 12));
    }
  }

  private String bearer() {
    return "Authorization: Bearer " + machine.read("home/token").strip();
  }

  @Test
  void liveSeatsTakeTurnsUntilTheBudgetIsGone() {
    String session = rally(",'budget':{'max_turns':2}");
    Iterator<String> next = fields(machine.stream(machine.request(session + "/next?as=b")), "data");

    assertThat(json(machine.post(session + "/turn", "{'as':'b'}")).path("detail").asText())
        .contains("a holds the baton");
    assertThat(
            json(machine.post(
                    session + "/turn", "{'as':'a','turn':1,'summary':'draft','scratch':'s'}"))
                .path("holder")
                .asText())
        .isEqualTo("b");
    assertThat(next.next())
        .contains(
            "\"turn\":2,\"role\":\"b\",\"task\":\"warm-up\",\"previous\":{\"role\":\"a\",\"summary\":\"draft\"}",
            "\"remaining\":{\"turns\":1");
    assertThat(json(machine.post(session + "/turn", "{'as':'a','turn':1}")).path("turns").asInt())
        .isEqualTo(1);
    machine.post(session + "/turn", "{'as':'b','usage':{'input_tokens':5}}");

    assertThat(next.next()).contains("\"state\":\"exhausted\"", "\"total_tokens\":5");
    assertThat(next.hasNext()).isFalse();
    HttpResponse<String> gone = machine.post(session + "/turn", "{'as':'a'}");
    assertThat(gone.statusCode()).isEqualTo(410);
    assertThat(gone.headers().firstValue("Content-Type")).contains("application/problem+json");
    assertThat(
            json(machine.post(session + "/resume", "{'budget':{'max_turns':3}}"))
                .path("holder")
                .asText())
        .isEqualTo("a");
  }

  @Test
  void theEventStreamResumesAfterTheLastEventId() {
    String session = rally("");
    machine.post(session + "/turn", "{'as':'a'}");
    Iterator<String> ids =
        fields(
            machine.stream(machine.request(session + "/events").header("Last-Event-ID", "2")),
            "id");

    assertThat(ids.next()).isEqualTo("3");
    assertThat(outcome(json(machine.post(session + "/end", ""))))
        .isEqualTo("completed ended_by_user");
    assertThat(ids).toIterable().containsExactly("4");
  }

  @Test
  void sessionsThatNeedNoClientContinueAfterAHardKill() {
    String rally = rally("");
    machine.post(rally + "/turn", "{'as':'a'}");
    machine.preset(
        "exit_when: [agent_done]\nroles: ["
            + machine.role(
                "solo",
                "[ -f tried ] || { touch tried; echo $$ > $HOME/agent; sleep 600; }; report '{\"status\":\"done\"}'")
            + "]");
    String id = json(machine.post("/sessions", "{'preset':'p','task':'x'}")).path("id").asText();
    machine.awaitFile("user/agent");

    machine.killDaemon();

    machine.rallish("session", "wait", id).exits(0);
    assertThat(json(machine.post(rally + "/turn", "{'as':'b'}")).path("turns").asInt())
        .isEqualTo(2);
  }

  @Test
  void eachTcpAuthModeAdmitsTheRightCallers() throws IOException {
    String ownOrigin = "Origin: http://localhost:" + machine.port();
    assertThat(status()).isEqualTo(200);
    assertThat(status("Authorization: Bearer wrong")).isEqualTo(401);
    for (String indirect :
        List.of(ownOrigin, "Sec-Fetch-Site: none", "Forwarded: for=x", "X-Forwarded-For: x")) {
      assertThat(status(indirect)).as(indirect).isEqualTo(401);
      assertThat(status(indirect, bearer())).as(indirect).isEqualTo(200);
    }

    machine.write("home/config.yaml", "tcp_auth: token");
    assertThat(List.of(status(), status(bearer()))).containsExactly(401, 200);
    machine.write("home/config.yaml", "tcp_auth: none\nallowed_hosts: [box.test]");
    assertThat(List.of(status("Forwarded: for=x"), status("Host: box.test:1")))
        .containsExactly(200, 200);
    for (String foreign :
        List.of(
            "Host: evil.test",
            "Host: localhost.evil.test",
            "Origin: http://evil.test",
            "Origin: null",
            "Origin: http://localhost:1")) {
      assertThat(status(foreign, bearer())).as(foreign).isEqualTo(403);
    }
    machine.write("home/config.yaml", "tcp_auth: nnoe");
    assertThat(status()).isEqualTo(401);
  }

  @Test
  @Tag("all")
  void anotherAccountGetsNothing() {
    assumeTrue(machine.sh("id -u").equals("0\n"), "only root can act as another user");
    String asNobody =
        "setpriv --reuid=65534 --regid=65534 --clear-groups curl -qs -o /dev/null -w %{http_code} ";
    String url = " http://127.0.0.1:" + machine.port() + "/health";
    machine.sh("chmod 755 .");

    assertThat(machine.sh(asNobody + url)).isEqualTo("401");
    assertThat(machine.sh(asNobody + "-H '" + bearer() + "'" + url)).isEqualTo("200");
    assertThat(machine.sh(asNobody + "--unix-socket home/rallish.sock" + url + " || true"))
        .isEqualTo("000");
    assertThat(machine.sh("curl -qs --unix-socket home/rallish.sock" + url))
        .contains("\"version\"");
  }

  @Test
  void tcpCallersSupplyNoCommandPathOrUnlistedFolder() {
    machine.withRepo();
    String inRepo = "{'preset':'fake-demo','task':'x','repo':'" + machine.repo() + "'}";

    assertThat(
            machine
                .post("/sessions", "{'preset':'fake-demo','task':'x','local':{'test':'true'}}")
                .statusCode())
        .isEqualTo(403);
    assertThat(
            machine
                .post(
                    "/sessions",
                    "{'preset':'" + Machine.CHECKOUT + "/presets/fake-demo.yaml','task':'x'}")
                .statusCode())
        .isEqualTo(400);
    assertThat(machine.post("/daemon/stop", "").statusCode()).isEqualTo(403);
    assertThat(machine.post("/sessions", inRepo).statusCode()).isEqualTo(403);
    machine.write("home/config.yaml", "allowed_repos: ['" + machine.repo() + "']");
    assertThat(machine.post("/sessions", inRepo).statusCode()).isEqualTo(201);
  }

  @Test
  void badRequestsGetClearMessages() {
    String session = rally("");
    Map<String, String> answers =
        Map.of(
            "{",
            "not a JSON object",
            "[]",
            "not a JSON object",
            "null",
            "not a JSON object",
            "{}",
            "does not name its role",
            "{'as':'a','sumary':'x'}",
            "Did you mean \\\"summary\\\"?",
            "{'as':'a','status':'finished'}",
            "continue, done or blocked",
            "{'as':'a','turn':1.5}",
            "turn does not have the right form",
            "{'as':'a','usage':{'input_tokens':-1}}",
            "cannot be negative");

    answers.forEach(
        (body, words) ->
            assertThat(machine.post(session + "/turn", body).body())
                .as(body)
                .contains("\"status\":400", words));
    assertThat(machine.post("/sessions", "{'participants':['a',null]}").statusCode())
        .isEqualTo(400);
    assertThat(machine.get("/sessions/..%2F..").statusCode()).isEqualTo(404);
    assertThat(machine.get("/nothing").body()).contains("there is no route GET /nothing");
    assertThat(json(machine.get(session)).path("turns").asInt()).isZero();
  }
}
