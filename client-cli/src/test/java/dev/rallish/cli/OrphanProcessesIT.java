package dev.rallish.cli;

import static dev.rallish.cli.Machine.outcome;
import static dev.rallish.cli.Machine.squash;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What is left running when the daemon is killed, and what must not be touched. */
class OrphanProcessesIT {
  /** Each ignores TERM, and lacks all but one of the three ties: marker, session, parent. */
  private static final String STRAYS =
      """
      trap '' TERM HUP
      (setsid sleep 600 & echo $! > ../marked)
      (env -i perl -e 'setpgrp; sleep 600' & echo $! > ../in-session)
      env -i setsid sleep 600 & echo $! > ../child
      echo $$ > ../leader
      wait
      """;

  @AutoClose private final Machine machine = new Machine().withRepo();

  private List<String> start(String preset) {
    machine.preset(preset);
    machine.rallish(squash("--detach")).exits(0);
    List<String> pids =
        Stream.of("marked", "in-session", "child", "leader").map(machine::awaitFile).toList();
    assertThat(pids).allMatch(Machine::alive);
    return pids;
  }

  private List<String> strayingAgent() {
    return start("roles: [" + machine.role("solo", STRAYS) + "]");
  }

  @Test
  void theWatchdogEndsWhatATestRunStartedButNotAnUnrelatedClaude() {
    machine.sh("cp /bin/sleep claude");
    Process stranger = machine.start(List.of(machine.root + "/claude", "600"), "").process();
    List<String> pids =
        start(
            "exit_when: [tests_pass]\ntest_command: sh "
                + machine.write("strays.sh", STRAYS)
                + "\nroles: ["
                + machine.role("solo", "touch edit")
                + "]");

    machine.killDaemon();

    await().atMost(Machine.ORPHANS_GONE).until(() -> pids.stream().noneMatch(Machine::alive));
    machine.rallish("session", "list").exits(0);
    assertThat(stranger.isAlive()).isTrue();
  }

  @Test
  void aCancelEndsThemAll() {
    List<String> pids = strayingAgent();

    machine.post(
        "/sessions/" + Machine.json(machine.get("/sessions")).at("/0/id").asText() + "/cancel", "");

    assertThat(pids).noneMatch(Machine::alive);
  }

  @Test
  void ifTheWatchdogWasKilledTooTheNextDaemonEndsThem() {
    List<String> pids = strayingAgent();
    ProcessHandle watchdog =
        machine
            .daemon()
            .children()
            .filter(child -> child.info().commandLine().orElse("").contains("watchdog"))
            .findFirst()
            .orElseThrow();
    watchdog.destroyForcibly();
    machine.killDaemon();
    assertThat(pids).allMatch(Machine::alive);

    machine.rallish("session", "list").exits(0);

    assertThat(pids).noneMatch(Machine::alive);
  }

  /** Git waits for ever to read an ignore file that is a pipe. */
  @Test
  @Tag("all")
  void aGitThatHangsOutlivesNoDaemonAndBlocksNoStart() {
    machine.preset(
        "roles: [" + machine.role("solo", "mkdir d; mkfifo d/.gitignore; echo > ../done") + "]");
    String id = machine.rallish(squash("--detach")).exits(0).out().strip();
    machine.awaitFile("done");
    await()
        .atMost(Machine.TIMEOUT)
        .until(
            () ->
                machine
                    .daemon()
                    .children()
                    .anyMatch(
                        child ->
                            child.info().command().orElse("").endsWith("/git")
                                && child
                                    .info()
                                    .startInstant()
                                    .orElseThrow()
                                    .isBefore(Instant.now().minusSeconds(2))));
    assertThat(machine.agentProcesses()).isNotEmpty();

    machine.killDaemon();

    await().atMost(Machine.ORPHANS_GONE).until(() -> machine.agentProcesses().isEmpty());
    assertThat(outcome(machine.rallish("session", "show", id, "--json").exits(0).json()))
        .isEqualTo("interrupted daemon_stopped");
  }

  /** In a pid namespace of its own, a test can say which pid the next process gets. */
  @Test
  @Tag("all")
  void aPidThatAnAgentOnceHadIsNotSignalled() {
    machine.assumeNamespaces();
    machine.preset(
        "exit_when: [agent_done]\nroles: ["
            + machine.role(
                "solo", "echo $$ > ../pid-$RALLISH_TURN; [ $RALLISH_TURN = 1 ] || exec sleep 600")
            + "]");
    machine
        .withRallishOnPath()
        .write(
            "story.sh",
            """
        cp /bin/sleep claude
        id=$(rallish squash --preset p --task x --repo my-project --detach)
        until [ -s pid-2 ]; do sleep 0.05; done
        read -r daemon < home/daemon.lock
        kill -STOP $daemon
        echo $(($(cat pid-1) - 1)) > /proc/sys/kernel/ns_last_pid
        setsid ./claude 600 &
        stranger=$!
        [ $stranger = $(cat pid-1) ]
        kill -KILL $daemon
        while grep -qs sleep /proc/$(cat pid-2)/cmdline; do sleep 0.05; done
        rallish session cancel $id >&2
        rallish daemon stop >&2
        tr '\\0' ' ' < /proc/$stranger/cmdline
        """);

    assertThat(
            machine.sh(
                "unshare --map-root-user --pid --fork --kill-child --mount-proc sh -e story.sh"))
        .isEqualTo("./claude 600 ");
  }
}
