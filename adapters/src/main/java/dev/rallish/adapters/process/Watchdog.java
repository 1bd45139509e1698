package dev.rallish.adapters.process;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.io.InputStream;
import java.lang.ProcessBuilder.Redirect;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A shell that reads a pipe from this JVM. The pipe closes when the JVM dies, even by SIGKILL, and
 * the shell then ends the process groups that it was given, and all processes that have the marker.
 */
final class Watchdog {
  private final String marker;
  private final Set<Long> groups = new HashSet<>();
  private @Nullable Process shell;

  Watchdog(String marker) {
    this.marker = marker;
  }

  /** Starts the shell unless it is running. */
  synchronized void start() throws IOException {
    if (shell != null && shell.isAlive()) {
      return;
    }
    // Its command line does not name rallish, so that `pkill -9 -f rallish` does not kill it.
    var builder =
        new ProcessBuilder(
            Executables.inOwnSession(List.of("/bin/sh", "-c", script(), "watchdog", marker)));
    builder.environment().clear();
    builder.environment().put("PATH", "/usr/bin:/bin");
    shell = builder.redirectOutput(Redirect.DISCARD).redirectError(Redirect.DISCARD).start();
    sendGroups();
  }

  synchronized void watch(long group) {
    groups.add(group);
    sendGroups();
  }

  /** Called once a group is gone, because its number may be given to another process. */
  synchronized void forget(long group) {
    groups.remove(group);
    sendGroups();
  }

  synchronized void release() {
    try {
      if (shell != null) {
        shell.getOutputStream().close();
      }
    } catch (IOException e) {
      // The shell has already exited.
    }
  }

  private void sendGroups() {
    String line = groups.stream().map(String::valueOf).collect(joining(" ", "", "\n"));
    try {
      if (shell != null) {
        shell.getOutputStream().write(line.getBytes(UTF_8));
        shell.getOutputStream().flush();
      }
    } catch (IOException e) {
      // The shell was killed. The next child starts a new one, which gets all groups.
    }
  }

  private static String script() throws IOException {
    try (InputStream in = requireNonNull(Watchdog.class.getResourceAsStream("watchdog.sh"))) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
