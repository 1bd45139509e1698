package dev.rallish.cli;

import static dev.rallish.cli.Machine.json;
import static dev.rallish.cli.Machine.outcome;
import static dev.rallish.cli.Machine.squash;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * What the machine does to a running daemon: a full disk, a clock that jumps, files that vanish or
 * rot.
 */
@Tag("all")
class SystemFaultsIT {
  @AutoClose private final Machine machine = new Machine().withRepo();

  /** An agent that waits for the file "go", and then spends and is done. */
  private void gatedAgent() {
    machine.preset(
        "exit_when: [agent_done]\nroles: ["
            + machine.role(
                "solo",
                "echo > %1$s/waiting; until [ -f %1$s/go ]; do sleep 0.05; done; usage 10; report '{\"status\":\"done\"}'"
                    .formatted(machine.root))
            + "]");
  }

  private Machine.Running startGated() {
    gatedAgent();
    Machine.Running running = machine.begin(squash("--json"));
    machine.awaitFile("waiting");
    return running;
  }

  private String rally(String more) {
    return json(machine.post("/sessions", "{'participants':['a','b']" + more + "}"))
        .required("id")
        .asText();
  }

  private void awaitDaemon() {
    await().atMost(Machine.TIMEOUT).until(() -> Files.exists(machine.home().resolve("socket")));
  }

  @Test
  void aFullDiskRefusesTheTurnAndWorkContinuesOnceThereIsSpace() {
    Machine.Running daemon = startOnASmallDisk();
    String disk = diskOf(daemon);
    String turn = "/sessions/" + rally("") + "/turn";
    String longTurn = "{'as':'a','summary':'" + "x".repeat(20_000) + "'}";
    Machine.Running running = startGated();

    machine.sh("cat /dev/zero > " + disk + "/filler 2>/dev/null || :");
    assertThat(machine.post(turn, longTurn).body())
        .contains("\"status\":507", "the disk is full", "Free some disk space");
    assertThat(machine.post("/sessions", "{'participants':['a','b']}").statusCode()).isEqualTo(507);
    machine.write("go", "");
    await()
        .atMost(Machine.TIMEOUT)
        .until(
            () ->
                Machine.read(running.err())
                    .contains("is full. The session continues once there is free space."));
    assertThat(
            machine
                .rallish("session", "list", "--json")
                .exits(0)
                .json()
                .at("/0/waiting_for")
                .asText())
        .isEqualTo("disk");

    machine.sh("rm " + disk + "/filler");
    assertThat(json(machine.post(turn, longTurn)).path("turns").asInt()).isEqualTo(1);
    JsonNode session = running.finish().exits(0).json();
    assertThat(session.path("turns").asInt()).isEqualTo(1);
    assertThat(session.at("/usage/total_tokens").asInt())
        .as("both attempts are charged")
        .isEqualTo(20);
    assertThat(Machine.read(daemon.err())).doesNotContain("\tat ");
  }

  private Machine.Running startOnASmallDisk() {
    machine.assumeNamespaces();
    machine.sh("mkdir -p home/sessions");
    Machine.Running daemon =
        machine.start(
            List.of(
                "unshare",
                "--map-root-user",
                "--mount",
                "sh",
                "-ec",
                "mount -t tmpfs -o size=8m none home/sessions; exec \"$0\" daemon",
                Machine.LAUNCHER.toString()),
            "");
    awaitDaemon();
    return daemon;
  }

  private String diskOf(Machine.Running daemon) {
    return "/proc/" + daemon.process().pid() + "/root" + machine.home() + "/sessions";
  }

  @Test
  void aStopThatAFullDiskRefusesIsRecordedLaterWithWhatWasSpent() {
    String disk = diskOf(startOnASmallDisk());
    // The log's last page takes some more lines.
    machine.preset(
        "roles: ["
            + machine.role(
                "solo",
                "cat /dev/zero > '"
                    + machine.home()
                    + "/sessions/filler'; for i in $(seq 50); do usage 10; done; sleep 600")
            + "]");
    String session = "/sessions/" + machine.rallish(squash("--detach")).exits(0).out().strip();
    await()
        .atMost(Machine.TIMEOUT)
        .until(() -> json(machine.get(session)).path("waiting_for").asText().equals("disk"));
    int recorded = json(machine.get(session)).at("/usage/total_tokens").asInt();

    assertThat(machine.post(session + "/cancel", "").body())
        .contains("\"status\":507", "its agents have stopped");
    machine.sh("rm " + disk + "/filler");

    await()
        .atMost(Machine.TIMEOUT)
        .until(() -> outcome(json(machine.get(session))).equals("canceled ended_by_user"));
    assertThat(json(machine.get(session)).at("/usage/total_tokens").asInt())
        .isGreaterThan(recorded);
  }

  /** To a program, a laptop's sleep is a jump of the wall clock while the monotonic one stands. */
  @Test
  void aClockThatJumpsEitherWayMovesNoDeadline() {
    machine.write("clock", "+0");
    machine.start(
        List.of(
            "sh",
            "-ec",
            "export LD_PRELOAD=$(ls /usr/lib/*/faketime/libfaketimeMT.so.1) FAKETIME_TIMESTAMP_FILE=$PWD/clock FAKETIME_CACHE_DURATION=1 FAKETIME_DONT_FAKE_MONOTONIC=1 FAKETIME_FORCE_MONOTONIC_FIX=0; exec \"$0\" daemon",
            Machine.LAUNCHER.toString()),
        "");
    awaitDaemon();
    String patient = "/sessions/" + rally(",'budget':{'deadline_minutes':30}");

    for (int days : List.of(400, -400)) {
      String hasty = "/sessions/" + rally(",'budget':{'deadline_minutes':0.05}");
      machine.write("clock", "%+dd".formatted(days));
      await()
          .atMost(Machine.TIMEOUT)
          .until(
              () -> {
                JsonNode session = json(machine.post(patient + "/say", "{'text':'tick'}"));
                return Math.abs(
                        Duration.between(
                                    Instant.now(),
                                    Instant.parse(session.required("updated_at").asText()))
                                .toDays()
                            - days)
                    <= 1;
              });
      machine.get(hasty + "/events");

      assertThat(outcome(json(machine.get(hasty)))).isEqualTo("exhausted deadline_passed");
      assertThat(json(machine.get(hasty)).path("elapsed_seconds").asDouble()).isBetween(3.0, 600.0);
    }
    machine.killDaemon();
    assertThat(
            machine
                .rallish("session", "show", patient.substring("/sessions/".length()), "--json")
                .json()
                .path("elapsed_seconds")
                .asDouble())
        .isBetween(0.0, 600.0);
    assertThat(json(machine.post(patient + "/turn", "{'as':'a'}")).path("state").asText())
        .isEqualTo("running");
  }

  @ParameterizedTest
  @CsvSource({
    "my-project, my-project is gone",
    "my-project/.git, not a git repository",
    "home/sessions, was deleted",
    "home, was deleted"
  })
  void whatIsDeletedMidRunGivesAClearEnd(String what, String words) {
    // A repository further up must not be taken for the session's own.
    machine.sh("git init -q .");
    Machine.Running running = startGated();

    machine.sh("rm -rf " + what + "; touch go");

    assertThat(running.finish().exits(1).err()).contains(words);
    await().atMost(Machine.TIMEOUT).until(() -> machine.agentProcesses().isEmpty());
    assertThat(machine.sh("git for-each-ref; find .git/objects -type f")).isEmpty();
    assertThat(machine.root.resolve(what)).doesNotExist();
  }

  @Test
  void tornDamagedAndNewerLogsAreEachHandledAndAffectNoOtherSession() {
    machine.rallish("session", "list").exits(0);
    List<String> ids = Stream.generate(() -> rally("")).limit(3).toList();
    ids.forEach(id -> machine.post("/sessions/" + id + "/turn", "{'as':'a'}"));
    machine.killDaemon();
    List<String> logs = ids.stream().map(id -> "home/sessions/" + id + "/log.jsonl").toList();
    machine.write(logs.get(0), machine.read(logs.get(0)) + "{\"v\":1,\"se");
    String damaged = machine.read(logs.get(1)).replace("\"turn_finished\"", "oops");
    machine.write(logs.get(1), damaged);
    machine.write(logs.get(2), machine.read(logs.get(2)).replace("{\"v\":1,", "{\"v\":9,"));

    assertThat(machine.rallish("session", "show", ids.get(1)).exits(1).err())
        .contains("log.jsonl:2: this line is damaged");
    assertThat(machine.get("/sessions/" + ids.get(2)).body())
        .contains("log format 9", "Upgrade rallish");
    assertThat(
            json(machine.post("/sessions/" + ids.get(0) + "/turn", "{'as':'b'}"))
                .path("turns")
                .asInt())
        .isEqualTo(2);
    assertThat(json(machine.get("/sessions")))
        .extracting(Machine::outcome)
        .containsExactly("failed broker_error", "running null");
    assertThat(machine.get("/cost").statusCode()).isEqualTo(200);
    assertThat(machine.read(logs.get(0) + ".torn")).isEqualTo("{\"v\":1,\"se\n");
    assertThat(machine.read(logs.get(1))).isEqualTo(damaged);

    String edited = machine.read(logs.get(0)) + "my note\n";
    machine.write(logs.get(0), edited);
    assertThat(machine.post("/sessions/" + ids.get(0) + "/turn", "{'as':'a'}").body())
        .contains("changed by another program");
    assertThat(machine.read(logs.get(0))).isEqualTo(edited);
  }
}
