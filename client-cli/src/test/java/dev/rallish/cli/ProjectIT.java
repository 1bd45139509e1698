package dev.rallish.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import dev.rallish.contract.Json;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Instant;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Projects, schedules, notifications and the standup. None of them needs GitHub. */
class ProjectIT {
  @AutoClose private final Machine machine = new Machine().withRepo();

  private Machine.Result run(String line) {
    return machine.rallish(line.split(" "));
  }

  @Test
  @Tag("all")
  void projectsAreRegisteredClonedAndFound() {
    machine.sh("git clone -q --bare my-project web.git");
    run("project add my-project --team new").exits(0);
    run("project add my-project --team new").exits(0);
    assertThat(
            machine.sh(
                "cd my-project; git status --porcelain; ls -A; grep -c squad .git/info/exclude"))
        .isEqualTo(".git\n.squad\nanswer\ntest.sh\n1\n");
    assertThat(run("task new --title One").exits(0).err()).contains("In the project my-project");
    String clone =
        run("project add web.git --team shared --json").exits(0).json().path("path").asText();
    assertThat(
            run("project add file://" + machine.root + "/web.git --json")
                .exits(0)
                .json()
                .path("path")
                .asText())
        .isEqualTo(clone);
    assertThat(machine.sh("cd '" + clone + "'; git status --porcelain --ignored")).isEmpty();
    assertThat(run("project add file://" + machine.root + "/none.git").exits(1).err())
        .contains("Check the address");

    assertThat(run("task list").exits(2).err()).contains("my-project and web", "project switch");
    assertThat(run("team show --repo web --json").exits(0).json().path("kind").asText())
        .isEqualTo("shared");
    run("project switch web").exits(0);
    assertThat(run("task list --json").exits(0).json()).isEmpty();
    machine.preset(
        "budget: {max_turns: 1}\nroles: ["
            + machine.role(
                "a",
                "echo '{\"rallish\":\"usage\",\"input_tokens\":5,\"output_tokens\":0,\"cost_usd\":1.5}'")
            + "]");
    run("squash --preset p --task x --repo web").exits(3);
    assertThat(run("project list").exits(0).out())
        .containsPattern("my-project +idle +\\$0.00")
        .containsPattern("\\* +web +needs_human +\\$1.50");
    assertThat(run("project status my-project --json").exits(0).json().path("open_tasks").asInt())
        .isOne();
    run("project remove web").exits(0);
    assertThat(Path.of(clone, "answer")).exists();
    assertThat(run("project switch web").exits(2).err()).contains("It can be my-project");
  }

  @Test
  void aPitchBecomesARepositoryWithABriefAndABoard() {
    assertThat(
            machine.rallish("project", "pitch", "Track plants", "--into", "plants").exits(1).err())
        .contains("no coding agent");
    assertThat(machine.root.resolve("plants")).doesNotExist();
    machine.preset(
        "exit_when: [agent_done]\nroles: ["
            + machine.role(
                "planner",
                """
        if grep -q 'Write the brief' "$prompt"; then echo '# Plants, in Go'
        else echo '{"title":"Plants","tasks":[{"title":"Store them"}]}'; fi
        report '{"status":"done"}'
        """)
            + "]");

    JsonNode pitched =
        machine
            .rallish("project", "pitch", "Track plants", "--preset", "p", "--json")
            .exits(0)
            .json();

    assertThat(pitched.path("name").asText()).isEqualTo("track-plants");
    assertThat(
            machine.sh(
                "cd '"
                    + pitched.path("path").asText()
                    + "'; git status --porcelain; git show HEAD:.squad/brief.md"))
        .isEqualTo("# Plants, in Go\n");
    assertThat(machine.read("prompt-planner-1")).contains("Plants, in Go", "You are Lead");
    assertThat(run("task list").exits(0).out()).contains("Store them");
  }

  @Test
  @Tag("all")
  void afterALongSleepEachScheduleRunsOnceAndNeverOverItself() {
    run("team init --yes --repo my-project").exits(0);
    machine.write("my-project/.squad/agents/tester/HEARTBEAT.md", "Look for flaky tests.");
    machine.preset(
        "roles: ["
            + machine
                .role("a", "echo $RALLISH_SESSION >> ../started; exec sleep 600")
                .replace("}", ", permissions: read}")
            + "]");
    assertThat(run("schedule add x --cron often --task x --repo my-project").exits(2).err())
        .contains("not a cron expression");
    run("schedule add first --cron @monthly --task Sweep --preset p --repo my-project").exits(0);
    machine.sh("git init -q elsewhere");
    assertThat(
            run("schedule add first --cron @daily --task x --preset p --repo elsewhere")
                .exits(2)
                .err())
        .contains("my-project has a schedule \"first\" already");
    run("schedule add second --cron @monthly --member Tester --preset p --repo my-project")
        .exits(0);
    machine.killDaemon();
    machine.write(
        "home/schedules.json",
        machine.read("home/schedules.json").replaceAll("(seen_until\" : \")\\d{4}", "$12001"));
    machine.write("started", "");

    run("schedule list").exits(0);

    await().atMost(Machine.TIMEOUT).until(() -> machine.read("started").lines().count() == 2);
    assertThat(machine.read("prompt-a-1")).contains("You are Tester", "Look for flaky tests.");
    assertThat(run("schedule run first").exits(4).err()).contains("is still running");
    assertThat(run("schedule list --json").json().findValuesAsText("next_at"))
        .allMatch(next -> Instant.parse(next).isAfter(Instant.now()));
    run("schedule remove first").exits(0);
    assertThat(run("session list --json").json()).hasSize(2);
  }

  @Test
  @Tag("all")
  void hooksRunForTurnsQuestionsAndEndsAndTheStandupSummarizesThem() throws IOException {
    var posted = new CopyOnWriteArrayList<JsonNode>();
    HttpServer chat =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    var first = new AtomicBoolean(true);
    chat.createContext(
        "/",
        exchange -> {
          boolean busy = first.getAndSet(false);
          if (!busy) {
            posted.add(Json.MAPPER.readTree(exchange.getRequestBody()));
          }
          exchange.sendResponseHeaders(busy ? 503 : 204, -1);
          exchange.close();
        });
    chat.start();
    try {
      machine.write(
          "home/config.yaml",
          "notify: {turns: true, url: 'http://127.0.0.1:%d/', command: 'echo \"$RALLISH_EVENT\" >> ../events'}"
              .formatted(chat.getAddress().getPort()));
      machine.preset(
          "exit_when: [agent_done]\nroles: ["
              + machine.role(
                  "a",
                  """
          usage 10
          if grep -q 'Use 42' "$prompt"; then report '{"status":"done","decisions":["Answers are even"]}'
          else report '{"status":"blocked","summary":"Which, <!channel> @everyone?"}'; fi
          """)
              + "]");
      String id = machine.rallish(Machine.squash("--json")).exits(3).json().path("id").asText();
      assertThat(run("standup --repo my-project").exits(0).out())
          .containsSubsequence("Waiting for you (1)", id, "Which");
      await().atMost(Machine.TIMEOUT).until(() -> posted.size() == 2);
      machine.rallish("session", "resume", id, "--note", "Use 42").exits(0);

      await().atMost(Machine.TIMEOUT).until(() -> posted.size() == 4);
    } finally {
      chat.stop(0);
    }
    assertThat(posted)
        .map(each -> each.path("event").asText())
        .containsExactly("turn", "needs_human", "turn", "ended")
        .isEqualTo(machine.read("events").lines().toList());
    assertThat(posted.get(1).path("text").asText())
        .contains("needs you", "Which")
        .doesNotContain("<!channel", "@everyone");
    String gate = run("task new --title Sign --human --repo my-project").exits(0).out().strip();
    assertThat(run("standup --all").exits(0).out())
        .containsSubsequence(
            "20 tokens",
            "Waiting for you (1)",
            gate,
            "Done (1)",
            "Decisions (1)",
            "Answers are even");
    assertThat(run("standup --day yesterday --all --json").exits(0).json().path("done")).isEmpty();
  }
}
