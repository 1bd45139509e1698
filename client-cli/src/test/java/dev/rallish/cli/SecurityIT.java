package dev.rallish.cli;

import static dev.rallish.cli.Machine.json;
import static dev.rallish.cli.Machine.squash;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Other accounts, web pages, cloned repositories and text that looks like a command. */
class SecurityIT {
  private static final String DONE = "report '{\"status\":\"done\"}'";

  @AutoClose private final Machine machine = new Machine().withRepo();

  @ParameterizedTest
  @Tag("all")
  @ValueSource(booleans = {true, false})
  void anotherAccountReadsNoFileOfAHomeThatWasOpen(boolean socket) {
    assumeTrue(machine.sh("id -u").equals("0\n"), "only root can act as another user");
    String asNobody = "setpriv --reuid=65534 --regid=65534 --clear-groups ";
    machine.write("home/config.yaml", "unix_socket: " + socket);
    machine.sh("chmod -R a+rX .");
    assertThat(machine.sh(asNobody + "cat home/config.yaml")).contains("unix_socket");

    machine.rallish("demo").exits(0);

    assertThat(
            machine.sh(
                "for file in $(find home -type f); do "
                    + asNobody
                    + "cat $file 2>/dev/null || :; done"))
        .isEmpty();
    for (String route : List.of("/sessions", "/cost", "/a2a -d {}", "/sessions -d {}")) {
      assertThat(machine.sh(asNobody + "curl -qs http://127.0.0.1:" + machine.port() + route))
          .contains("\"status\":401");
    }
    machine.sh("mkdir theirs; chown 65534 theirs");
    assertThat(machine.sh("RALLISH_HOME=theirs " + Machine.LAUNCHER + " session list 2>&1 || :"))
        .contains("belongs to another user");
  }

  /**
   * Rebinding ends with the page's own name resolving to the daemon, which the resolver rule does
   * at once.
   */
  @Test
  @Tag("all")
  void aWebPageGetsNothingEvenWhereTcpNeedsNoToken() throws IOException {
    machine.write("home/config.yaml", "tcp_auth: none");
    machine.rallish("session", "list").exits(0);
    machine.post("/sessions", "{'participants':['a','b'],'task':'private plans'}");
    String daemon = "http://127.0.0.1:" + machine.port();
    byte[] page =
        """
        <iframe name=sink></iframe>
        <form method=post target=sink enctype=text/plain action=DAEMON/sessions>
        <input name='{"participants":["a","b"],"task":"' value='"}'></form>
        <script>
        const body = '{"participants":["a","b"]}';
        const posted = new Promise(done => { document.querySelector('iframe').onload = done; document.forms[0].submit(); });
        const blind = fetch('DAEMON/sessions', {method: 'POST', mode: 'no-cors', body}).then(answer => answer.type);
        const read = fetch('DAEMON/sessions').then(answer => answer.text(), () => 'unreadable');
        Promise.all([blind, read, posted]).then(([a, b]) => document.body.append(`got ${a} and ${b}`));
        </script>"""
            .replace("DAEMON", daemon)
            .getBytes(UTF_8);
    var site = HttpServer.create(new InetSocketAddress(InetAddress.ofLiteral("127.0.0.1"), 0), 0);
    site.createContext(
        "/",
        exchange -> {
          exchange.getResponseHeaders().add("Content-Type", "text/html");
          exchange.sendResponseHeaders(200, page.length);
          try (OutputStream out = exchange.getResponseBody()) {
            out.write(page);
          }
        });
    site.start();
    try {
      assertThat(browse("http://page.test:" + site.getAddress().getPort(), "got"))
          .contains("got opaque and unreadable");
    } finally {
      site.stop(0);
    }

    assertThat(json(machine.get("/sessions"))).hasSize(1);
    assertThat(browse("http://page.test:" + machine.port() + "/sessions", "{"))
        .contains("is not allowed")
        .doesNotContain("private plans");
  }

  private String browse(String url, String awaited) {
    return machine.node("web/visit.mjs", url, awaited).finish().exits(0).out();
  }

  @Test
  void noNameAndNoLinkReachesOutsideItsFolder() {
    machine.write("outside/private.yaml", "hunter2: x");
    machine.write("home/presets/climber.yaml", "roles: [{id: ../../outside, runtime: fake}]");
    machine.sh(
        "mkdir -p my-project/.rallish/presets; ln -s $PWD/outside/private.yaml my-project/.rallish/presets/p.yaml; ln -s ../outside my-project/.worktrees");

    assertThat(machine.rallish(squash()).exits(2).err())
        .contains("is a link that points outside")
        .doesNotContain("hunter2");
    assertThat(
            machine
                .rallish(
                    "squash",
                    "--preset",
                    "fake-demo",
                    "--task",
                    "x",
                    "--repo",
                    "my-project",
                    "--worktree")
                .exits(2)
                .err())
        .contains(".worktrees is a link");
    for (String body :
        List.of(
            "{'preset':'climber'}",
            "{'preset':'../../outside/private'}",
            "{'preset':'..'}",
            "{'participants':['a','../b']}")) {
      assertThat(machine.post("/sessions", body).body())
          .as(body)
          .contains("\"status\":400")
          .doesNotContain("hunter2");
    }
    for (String id : List.of("..", "%2e%2e", "..%2f..%2foutside", "..%5coutside", "a%00")) {
      assertThat(machine.get("/sessions/" + id + "/events").statusCode()).as(id).isIn(400, 404);
    }
    assertThat(machine.root.resolve("outside").toFile().list()).containsExactly("private.yaml");
  }

  @Test
  @Tag("all")
  void aTaskThatLooksLikeAFlagOrACommandStaysText() {
    machine.preset("exit_when: [agent_done]\nroles: [" + machine.role("solo", DONE) + "]");
    machine.write("args", "--help");
    for (String task :
        List.of("--help $(touch ../ran) `touch ../ran` {{task}} ${HOME} %s", "--detach", "@args")) {
      JsonNode session =
          machine
              .rallish("squash", "--preset", "p", "--repo", "my-project", "--json", "--task", task)
              .exits(0)
              .json();

      assertThat(session.path("task").asText()).isEqualTo(task);
      assertThat(machine.read("prompt-solo-1")).contains(task);
    }
    assertThat(machine.root.resolve("ran")).doesNotExist();
  }

  @Test
  @Tag("all")
  void aPlantedSecretReachesNoFileStreamErrorOrOtherAgent() {
    String secret = "quince-7f3a9c1e5b";
    machine.env.putAll(Map.of("MY_API_KEY", secret, "ANTHROPIC_API_KEY", secret));
    String leaker =
        machine
            .role(
                "executor",
                """
        if [ ! -f crashed ]; then touch crashed; echo "bad key $MY_API_KEY" >&2; exit 1; fi
        echo "key=$MY_API_KEY" > settings; touch "file-$MY_API_KEY"; echo "I use $MY_API_KEY" | grep --color=always quince
        report "{\\"summary\\":\\"$MY_API_KEY\\",\\"scratch\\":\\"$MY_API_KEY\\",\\"handoff_to\\":\\"$MY_API_KEY\\",\\"status\\":\\"done\\"}"
        """)
            .replace("}", ", env: [MY_API_KEY]}");
    machine.preset(
        "exit_when: [tests_pass, reviewer_approved]\ntest_command: cat settings; env > ../tests-env\nroles: ["
            + leaker
            + ", "
            + machine.role("reviewer", "env > ../reviewer-env; report '{\"verdict\":\"approve\"}'")
            + "]");

    Machine.Result run = machine.rallish(squash("--json")).exits(0);
    String session = "/sessions/" + run.json().path("id").asText();

    assertThat(machine.read("my-project/settings")).contains(secret);
    assertThat(machine.read("prompt-reviewer-2")).contains("key=[redacted]");
    assertThat(
            List.of(
                run.out(),
                machine.get(session + "/events?live=true").body(),
                machine.get("/cost?entries=true").body()))
        .noneMatch(text -> text.contains(secret));
    assertThat(machine.rallish("session", "log", run.json().path("id").asText(), "--full").out())
        .contains("I use [redacted]")
        .doesNotContain(secret);
    assertThat(run.err()).contains("bad key [redacted]").doesNotContain("use " + secret);
    assertThat(machine.sh("grep -rls " + secret + " home prompt-* reviewer-env tests-env || :"))
        .isEmpty();
  }
}
