package dev.rallish.platform.git;

import static java.util.Objects.requireNonNull;
import static org.awaitility.Awaitility.await;

import dev.rallish.adapters.process.Executables;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** The real git behind a script, which logs each command and can pause one until it is resumed. */
final class PausingGit {
  static final Duration TIMEOUT = Duration.ofSeconds(30);

  private static final String SCRIPT =
      """
      #!/bin/sh
      echo "$*" >> "$0.log"
      if [ -e "$0.pause" ] && echo "$*" | grep -qF -f "$0.pause" && mkdir "$0.paused" 2>/dev/null; then
        while [ -e "$0.pause" ]; do sleep 0.02; done
      fi
      exec 'REAL_GIT' "$@"
      """;

  private final Path folder;
  private final String path = requireNonNull(System.getenv("PATH"));

  PausingGit(Path folder) throws IOException {
    this.folder = Files.createDirectories(folder);
    Path real = Executables.find("git", Map.of("PATH", path), folder).orElseThrow();
    Files.setPosixFilePermissions(
        Files.writeString(folder.resolve("git"), SCRIPT.replace("REAL_GIT", real.toString())),
        PosixFilePermissions.fromString("rwx------"));
  }

  Map<String, String> environment() {
    return Map.of("PATH", folder + ":" + path, "HOME", folder.toString());
  }

  /** Pauses the first command whose arguments contain this text. */
  void pauseAt(String text) throws IOException {
    Files.writeString(folder.resolve("git.pause"), text + "\n");
  }

  void awaitPause() {
    await().atMost(TIMEOUT).until(() -> Files.exists(folder.resolve("git.paused")));
  }

  void resume() throws IOException {
    Files.deleteIfExists(folder.resolve("git.pause"));
  }

  List<String> commandsWith(String text) throws IOException {
    return Files.readAllLines(folder.resolve("git.log")).stream()
        .filter(line -> line.contains(text))
        .toList();
  }
}
