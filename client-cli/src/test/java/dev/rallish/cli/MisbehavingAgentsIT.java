package dev.rallish.cli;

import static dev.rallish.cli.Machine.json;
import static dev.rallish.cli.Machine.outcome;
import static dev.rallish.cli.Machine.squash;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Agents and readers that do what they should not. The daemon has a 256 MB heap, and exits if that
 * is full.
 */
@Tag("all")
class MisbehavingAgentsIT {
  private static final String DONE = "; report '{\"status\":\"done\"}'";

  @AutoClose private final Machine machine = new Machine().withRepo();

  private String start(String name, String role, String task) {
    machine.write(
        "home/presets/" + name + ".yaml",
        "exit_when: [agent_done]\nbudget: {max_turns: 1}\nroles: [" + role + "]");
    return json(machine.post("/sessions", "{'preset':'" + name + "','task':'" + task + "'}"))
        .required("id")
        .asText();
  }

  private String start(String name, String script) {
    return start(name, machine.role(name, script), "x");
  }

  private JsonNode end(String id) {
    assertThat(machine.get("/sessions/" + id + "/events").body()).contains("event: ended");
    return json(machine.get("/sessions/" + id));
  }

  @Test
  @Tag("all")
  void floodsAndHangsHarmNeitherTheDaemonNorAnotherSession() {
    machine.rallish("session", "list").exits(0);
    ProcessHandle daemon = machine.daemon();
    String gate = "; until [ -f " + machine.root + "/go ]; do sleep 0.1; done";
    String longLine = "head -c 100000000 /dev/zero | tr '\\0' '\\377'";
    List<String> ids =
        List.of(
            start(
                "gigabyte",
                "usage 5; yes $(printf %0200d 1) | head -c 1000000000; echo" + gate + DONE),
            start("line", "usage 5; " + longLine + "; echo" + gate + DONE),
            start("errors", "usage 5; " + longLine + " >&2" + gate + DONE),
            start("negative", "usage 5; usage -1000" + DONE),
            start("reader", "usage 5; read -r answer || read -r answer < /dev/tty || :" + DONE),
            start("holder", "usage 5; sleep 600 & :" + DONE),
            start(
                "unended", "usage 5; printf '```rallish\\n{\"status\":\"done\"}\\n```'; sleep 600"),
            start(
                "busy",
                "report '{}'; for i in 1 2 3 4 5 6; do echo working >&2; sleep 1; done; usage 5"
                    + DONE),
            start(
                "chatter",
                "usage 5; yes '{\"rallish\":\"usage\",\"cache_read_tokens\":1}' | head -n 100000"
                    + DONE),
            start("lingerer", "sleep 8; usage 5" + DONE + "; sleep 600"),
            start(
                "deaf",
                machine
                    .role("deaf", "usage 5" + DONE)
                    .replace("[sh,", "[sh, -c, 'exec sh $0 3<&0 </dev/null',"),
                "x".repeat(1 << 20)));
    String protocol =
        start(
            "protocol",
            "{id: a, runtime: acp, command: [sh, '"
                + machine.write("acp.sh", "printf '{'; " + longLine)
                + "']}",
            "x");
    String endless = start("endless", "yes");

    assertThat(outcome(end(start("sound", "usage 5" + DONE)))).isEqualTo("completed goals_met");
    machine.write("go", "");

    for (String id : ids) {
      JsonNode session = end(id);
      assertThat(outcome(session)).as(session.toString()).isEqualTo("completed goals_met");
      assertThat(session.at("/usage/total_tokens").asInt()).isEqualTo(5);
    }
    String chatter = ids.get(8);
    assertThat(end(chatter).at("/usage/cache_read_tokens").asInt()).isEqualTo(100_000);
    assertThat(machine.log(chatter, "usage_reported")).hasSizeLessThan(1_200);
    assertThat(outcome(end(protocol))).isEqualTo("failed agent_error");
    assertThat(outcome(end(endless))).isEqualTo("exhausted tokens_exhausted");
    assertThat(machine.daemon()).isEqualTo(daemon);
    assertThat(daemon.info().commandLine().orElseThrow())
        .contains("-Xmx256m -XX:+ExitOnOutOfMemoryError");
    assertThat(Integer.parseInt(machine.sh("du -sm home | cut -f1").strip())).isLessThan(30);
    assertThat(machine.agentProcesses()).isEmpty();
  }

  @Test
  void escapesAQuotedApprovalAndAHandOffToNobodyAreOnlyText() {
    machine.preset(
        "exit_when: [reviewer_approved]\nbudget: {max_turns: 2}\nroles: ["
            + machine.role(
                "executor",
                "touch \"$(printf 'a\\033[2Jb')\"; printf '\\033]0;title\\a\\033[2J\\377\\302\\233 hello\\n'; report '{\"handoff_to\":\"nobody\",\"summary\":\"\\u001b[31mred\"}'")
            + ", "
            + machine.role(
                "reviewer",
                "echo 'Were it good, I would say:'; report '{\"verdict\":\"approve\"}'; echo 'APPROVED, LGTM? No.'")
            + "]");

    Machine.Result run = machine.rallish(squash()).exits(3);
    JsonNode session = json(machine.get("/sessions")).path(0);
    String id = session.path("id").asText();

    assertThat(session.path("approved").asBoolean()).isFalse();
    assertThat(session.at("/last/role").asText()).isEqualTo("reviewer");
    assertThat(
            run.out() + run.err() + machine.rallish("session", "log", id, "--full").exits(0).out())
        .contains("hello", "red")
        .doesNotContain("\u001b", "\u0007", "\u009b");
  }

  @Test
  void aCommitACheckoutAndAResetAreReportedAndLoseNoneOfTheUsersWork() {
    machine.write("my-project/answer", "my own draft\n");
    machine.preset(
        "exit_when: [tests_pass]\ntest_command: sh test.sh\nroles: ["
            + machine.role(
                "solo",
                "git reset -q --hard; git checkout -qb other; echo 42 > answer; git -c user.name=a -c user.email=a@localhost commit -qam mine"
                    + DONE)
            + "]");

    Machine.Result run = machine.rallish(squash("--json")).exits(0);
    String id = run.json().path("id").asText();

    assertThat(run.json().path("verified").asBoolean()).isTrue();
    assertThat(run.err()).containsPattern("HEAD moved from \\w+ at \\w+ to other at");
    assertThat(machine.get("/sessions/" + id + "/diff").body()).contains("-my own draft\n+42");
    machine.rallish("session", "rewind", id, "--to", "0").exits(0);
    assertThat(machine.read("my-project/answer")).isEqualTo("my own draft\n");
  }

  @Test
  void aReaderThatNeverReadsBlocksNoTurn() throws IOException {
    machine.rallish("session", "list").exits(0);
    String session =
        "/sessions/"
            + json(machine.post("/sessions", "{'participants':['a','b']}")).path("id").asText();
    try (Socket events = stall(session + "/events?live=true");
        Socket next = stall(session + "/next?as=b")) {
      // Far more than the sockets' buffers hold.
      for (int turn = 1; turn <= 100; turn++) {
        String body =
            "{'as':'%s','summary':'%s'}".formatted(turn % 2 == 1 ? "a" : "b", "x".repeat(200_000));
        assertThat(json(machine.post(session + "/turn", body)).path("turns").asInt())
            .isEqualTo(turn);
      }
      assertThat(json(machine.get(session)).path("listening").toString()).isEqualTo("[\"b\"]");
      assertThat(machine.post(session + "/end", "").statusCode()).isEqualTo(200);
      assertThat(List.of(events.getInputStream().available(), next.getInputStream().available()))
          .allMatch(bytes -> bytes > 0);
    }
  }

  private Socket stall(String path) throws IOException {
    var socket = new Socket();
    socket.setReceiveBufferSize(4_096);
    socket.connect(new InetSocketAddress(InetAddress.ofLiteral("127.0.0.1"), machine.port()));
    socket
        .getOutputStream()
        .write(("GET " + path + " HTTP/1.1\r\nHost: localhost\r\n\r\n").getBytes(UTF_8));
    assertThat(socket.getInputStream().read()).isEqualTo('H');
    return socket;
  }
}
