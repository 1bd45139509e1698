package dev.rallish.cli.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.rallish.adapters.process.Executables;
import dev.rallish.cli.io.Invocation;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.files.AtomicFiles;
import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.home.DiskErrors;
import dev.rallish.platform.home.Home;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;

/**
 * A daemon process that is starting. A JVM that has a running child takes 300 ms longer to exit, so
 * the child is a shell that can be ended, and the daemon is the shell's child.
 */
record StartingDaemon(Home home, Process child, long logStart) {
  private static final long MAX_LOG_BYTES = 5 << 20;
  private static final List<String> SHELL =
      Home.UNIX ? List.of("/bin/sh", "-c", "\"$@\"; exit", "sh") : List.of();

  static StartingDaemon of(Home home, Invocation.Program program) throws IOException {
    Path log = home.daemonLog();
    if (log.toFile().length() > MAX_LOG_BYTES) {
      AtomicFiles.move(
          log, log.resolveSibling("daemon.log.1"), StandardCopyOption.REPLACE_EXISTING);
    }
    long logStart = log.toFile().length();
    var command = new ArrayList<>(SHELL);
    command.addAll(Executables.inOwnSession(program.daemonCommand().get()));
    var builder = new ProcessBuilder(command);
    builder.environment().clear();
    builder.environment().putAll(program.daemonEnvironment());
    builder.environment().put("RALLISH_HOME", home.root().toString());
    // The daemon must not count as an agent's process, even if an agent's command started it.
    builder.environment().remove("RALLISH_PROCESS");
    Process child =
        builder
            .directory(requireNonNull(home.root().getRoot()).toFile())
            .redirectErrorStream(true)
            .redirectOutput(Redirect.appendTo(log.toFile()))
            .start();
    PrivateFiles.restrict(log);
    child.getOutputStream().close();
    return new StartingDaemon(home, child, logStart);
  }

  boolean ended() {
    return !child.isAlive();
  }

  /** Ends the shell. The daemon keeps running. */
  void detach() {
    if (!SHELL.isEmpty()) {
      child.destroyForcibly();
    }
  }

  /** Why the daemon did not start. */
  Refusal failure() throws IOException {
    if (DiskErrors.isFull(home.root())) {
      return new Refusal(
          Refusal.Kind.NO_ROOM,
          "the daemon did not start: the disk that holds " + home.root() + " is full",
          "Free some disk space, and try again.");
    }
    byte[] log = Files.readAllBytes(home.daemonLog());
    int from = Math.clamp(logStart, 0, log.length);
    List<String> lines =
        new String(log, from, log.length - from, UTF_8)
            .lines()
            .filter(line -> !line.startsWith("\t"))
            .toList();
    return Refusal.failed(
        "the daemon did not start. The end of " + home.daemonLog() + ":",
        String.join("\n", lines.subList(Math.max(0, lines.size() - 2), lines.size())));
  }
}
