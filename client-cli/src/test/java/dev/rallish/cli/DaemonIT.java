package dev.rallish.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.platform.home.DaemonLock;
import dev.rallish.platform.home.Home;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class DaemonIT {
  @AutoClose private final Machine machine = new Machine();

  private JsonNode status() {
    return machine.rallish("daemon", "status", "--json").exits(0).json();
  }

  private void race(int clients) {
    List<Machine.Running> racers =
        IntStream.range(0, clients)
            .mapToObj(_ -> machine.begin("session", "list", "--json"))
            .toList();
    racers.forEach(racer -> assertThat(racer.finish().exits(0).out()).isEqualTo("[]\n"));
  }

  private long starts() {
    return Machine.read(machine.home().resolve("daemon.log"))
        .lines()
        .filter(line -> line.contains("listens on") || line.contains("already"))
        .count();
  }

  @Test
  @Tag("all")
  void twentyRacingClientsGetOneDetachedDaemonThatTidiesUp() throws IOException {
    assertThat(status().toString())
        .isEqualTo("{\"running\":false,\"pid\":null,\"port\":null,\"version\":null}");
    assertThat(machine.home()).doesNotExist();

    race(20);

    assertThat(starts()).isEqualTo(1);
    ProcessHandle daemon = machine.daemon();
    assertThat(status().path("pid").asLong()).isEqualTo(daemon.pid());
    assertThat(daemon.info().commandLine().orElseThrow()).endsWith("rallish daemon");
    assertThat(machine.sh("perl -e 'print getpgrp(" + daemon.pid() + ")'"))
        .isEqualTo(Long.toString(daemon.pid()));
    assertThat(machine.read("home/socket").strip())
        .isEqualTo(machine.home().resolve("rallish.sock").toString());
    for (String file : List.of("rallish.sock", "token")) {
      assertThat(
              PosixFilePermissions.toString(
                  Files.getPosixFilePermissions(machine.home().resolve(file))))
          .isEqualTo("rw-------");
    }
    assertThat(machine.rallish("daemon").exits(4).err()).contains("already");

    daemon.destroy();
    await().atMost(Machine.TIMEOUT).until(() -> !DaemonLock.isHeld(new Home(machine.home())));
    assertThat(machine.home().toFile().list()).doesNotContain("rallish.sock", "socket", "port");
  }

  @Test
  void itStartsDespiteStaleFilesATakenPortAndALongHomePath() throws IOException {
    machine.env.put("RALLISH_HOME", machine.root.resolve("h".repeat(120)).toString());
    race(1);
    int port = machine.port();
    Path socket = Path.of(Machine.read(machine.home().resolve("socket")).strip());
    machine.killDaemon();

    try (var stranger = new ServerSocket(port, 1, InetAddress.ofLiteral("127.0.0.1"))) {
      race(4);
      assertThat(machine.port()).isNotEqualTo(stranger.getLocalPort());
    }
    assertThat(starts()).isEqualTo(2);
    assertThat(socket.getParent()).doesNotExist();
  }

  @Test
  void aStalePidIsNeverSignalled() {
    Machine.Running bystander = machine.start(List.of("sleep", "600"), "");
    machine.write("home/daemon.lock", bystander.process().pid() + "\n");

    assertThat(machine.rallish("daemon", "stop").exits(0).out()).contains("was not running");
    assertThat(bystander.process().isAlive()).isTrue();
  }

  @Test
  @Tag("all")
  void anotherVersionReplacesAnIdleDaemonAndNamesABusyOne() {
    machine
        .withRepo()
        .preset("roles: [" + machine.role("solo", "echo $$ > ../agent; sleep 600") + "]");
    machine.env.put("RALLISH_JAVA_OPTS", "-Drallish.build=older  -Xmx300m");
    race(1);
    assertThat(machine.daemon().info().arguments().orElseThrow())
        .containsSubsequence("-Xmx256m", "-Xmx300m");
    int port = machine.port();

    machine.env.put("RALLISH_JAVA_OPTS", "-Drallish.build=newer");
    machine.rallish(Machine.squash("--detach")).exits(0);
    assertThat(Machine.json(machine.get("/health")).path("version").asText()).endsWith("+newer");
    assertThat(machine.port()).isEqualTo(port);

    machine.env.put("RALLISH_JAVA_OPTS", "-Drallish.build=newest");
    assertThat(machine.rallish(Machine.squash("--worktree")).exits(4).err())
        .contains("+newer", "+newest", "daemon stop");
    assertThat(machine.rallish("session", "list").exits(0).err()).contains("+newer", "+newest");
    assertThat(machine.rallish("daemon", "stop", "--if-idle").exits(4).err())
        .contains("running session");
    assertThat(Machine.alive(machine.awaitFile("agent"))).isTrue();
    machine.rallish("daemon", "stop").exits(0);
  }

  @Test
  void withoutASocketItServesTcpAlone() {
    machine.write("home/config.yaml", "unix_socket: false\ntcp_auth: token");

    machine.rallish("demo").exits(0);

    assertThat(machine.home().toFile().list()).doesNotContain("rallish.sock", "socket");
    assertThat(machine.get("/health").statusCode()).isEqualTo(401);
  }

  @Test
  void aFixedPortThatIsTakenIsNamed() throws IOException {
    try (var stranger = new ServerSocket(0, 1, InetAddress.ofLiteral("127.0.0.1"))) {
      machine.write("home/config.yaml", "port: " + stranger.getLocalPort());

      assertThat(machine.rallish("session", "list").exits(1).err())
          .contains("cannot listen on port " + stranger.getLocalPort());
    }
  }

  @Test
  void aDaemonWhoseHomeIsDeletedStops() {
    race(1);
    String pid = Long.toString(machine.daemon().pid());

    machine.sh("mv home/daemon.log .; rm -rf home");

    await().atMost(Machine.TIMEOUT).until(() -> !Machine.alive(pid));
  }
}
