package dev.rallish.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class DaemonStartIT {
  @AutoClose private final Machine machine = new Machine().withRepo();

  /**
   * An orphan that ignores TERM lives through the whole grace period of the next daemon's sweep.
   */
  @Test
  void aDaemonListensOnlyOnceTheOrphansOfTheLastOneAreGone() {
    machine.preset(
        "roles: ["
            + machine.role("solo", "trap '' TERM HUP; echo $$ > ../orphan; exec sleep 600")
            + "]");
    machine.rallish(Machine.squash("--detach")).exits(0);
    String orphan = machine.awaitFile("orphan");
    int port = machine.port();
    machine.write("home/config.yaml", "port: " + port);
    machine
        .daemon()
        .children()
        .filter(child -> child.info().commandLine().orElse("").contains("watchdog"))
        .forEach(ProcessHandle::destroyForcibly);
    machine.killDaemon();
    assertThat(Machine.alive(orphan)).isTrue();

    Machine.Running list = machine.begin("session", "list");
    await().pollInterval(Duration.ofMillis(10)).atMost(Machine.TIMEOUT).until(() -> listens(port));
    boolean overlapped = Machine.alive(orphan);
    list.finish().exits(0);

    assertThat(overlapped).as("the orphan lived while the daemon took requests").isFalse();
  }

  private static boolean listens(int port) throws IOException {
    try (var socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      return socket.isConnected();
    } catch (ConnectException e) {
      return false;
    }
  }
}
