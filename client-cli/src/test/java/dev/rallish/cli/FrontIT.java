package dev.rallish.cli;

import static dev.rallish.cli.Machine.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.contract.Json;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Short commands, which the daemon runs for a small JVM. */
@Tag("all")
class FrontIT {
  @AutoClose private final Machine machine = new Machine();

  private boolean ranTheWholeClient(String script) {
    machine.sh("rm -f classes-*; export RALLISH_JAVA_OPTS=-Xlog:class+load:classes-%p; " + script);
    return machine.sh("cat classes-*").contains("dev.rallish.cli.Main");
  }

  @BeforeEach
  void startTheDaemon() {
    machine.rallish("session", "list").exits(0);
  }

  @Test
  void theDaemonRunsThemWithTheSameOutputAndExitCodes() {
    machine.withRallishOnPath();
    String seat =
        " --session-id " + machine.rallish("rally", "new").exits(0).out().strip() + " --as server";
    ProcessHandle daemon = machine.daemon();

    assertThat(
            ranTheWholeClient(
                "rallish rally done --json --note \"$(printf '\\355\\225\\234 two\\nlines')\" > passed"
                    + seat))
        .isFalse();
    assertThat(Json.read(machine.read("passed"), JsonNode.class).at("/last/summary").asText())
        .isEqualTo("한 two\nlines");

    String outOfTurn = " > out 2> err || echo exit $? >> err";
    assertThat(ranTheWholeClient("rallish rally done" + seat + outOfTurn)).isFalse();
    String forwarded = machine.read("err");
    assertThat(
            ranTheWholeClient("echo from stdin | rallish rally done --note -" + seat + outOfTurn))
        .isTrue();
    assertThat(forwarded)
        .isEqualTo(machine.read("err"))
        .contains("returner holds the baton", "exit 4");
    assertThat(machine.daemon()).as("it still holds its lock").isEqualTo(daemon);
  }

  @Test
  void aDaemonOfAnotherBuildOrADeadOneLeavesThemToTheClient() {
    machine.env.put("RALLISH_JAVA_OPTS", "-Drallish.build=newer");
    machine.rallish("rally", "new").exits(0);
    assertThat(json(machine.get("/health")).path("version").asText()).endsWith("+newer");

    machine.killDaemon();
    assertThat(machine.rallish("rally", "status", "--json").exits(0).json()).hasSize(1);
    assertThat(machine.post("/daemon/command", "").statusCode()).as("over TCP").isEqualTo(403);
  }

  @Test
  void theListHasTheRunningSessionsAndTheLatestUnlessAskedForAll() {
    List<String> ids =
        Stream.generate(
                () ->
                    json(machine.post("/sessions", "{'participants':['a','b']}"))
                        .path("id")
                        .asText())
            .limit(33)
            .toList();
    ids.stream().skip(1).forEach(id -> machine.post("/sessions/" + id + "/end", ""));
    machine.sh("cd home/sessions; touch -t 202001010000 " + String.join(" ", ids.subList(0, 3)));

    Machine.Result list = machine.rallish("session", "list").exits(0);

    assertThat(list.out())
        .hasLineCount(32)
        .contains(ids.get(0))
        .doesNotContain(ids.get(1), ids.get(2));
    assertThat(list.err()).contains("session list --all");
    assertThat(machine.rallish("session", "list", "--all").out()).hasLineCount(34);
    assertThat(machine.rallish("session", "list", "--json").json()).hasSize(33);
  }
}
