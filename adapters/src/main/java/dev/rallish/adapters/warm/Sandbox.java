package dev.rallish.adapters.warm;

import dev.rallish.adapters.AgentSpec;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What the CLIs' sandboxes have in common. */
public final class Sandbox {
  /**
   * Builds fail without these. Folders from which a tool loads its settings are left out on
   * purpose.
   */
  private static final List<String> BUILD_CACHES =
      List.of(
          ".cache/go-build",
          "Library/Caches/go-build",
          "go/pkg",
          ".cargo/registry",
          ".cargo/git",
          ".m2/repository",
          ".gradle/caches",
          ".gradle/daemon",
          ".gradle/native",
          ".gradle/wrapper",
          ".gradle/.tmp",
          ".npm",
          ".cache/pip",
          ".cache/uv");

  /**
   * A sandbox stops a command by failing its system calls, so only the command's output shows that.
   */
  private static final Pattern REFUSAL =
      Pattern.compile(
          "Read-only file system|Operation not permitted|<sandbox_violations>|\\bbwrap: ");

  private Sandbox() {}

  /** The folders, in addition to the work folder, that an editing agent's commands may write. */
  public static List<String> writableFolders(AgentSpec spec) {
    Stream<Path> caches =
        Stream.ofNullable(spec.environment().get("HOME"))
            .flatMap(home -> BUILD_CACHES.stream().map(cache -> Path.of(home, cache)))
            .filter(Files::isDirectory);
    return Stream.concat(spec.access().folders().stream(), caches).map(Path::toString).toList();
  }

  /** Whether a failed command's output shows that a sandbox stopped it, or could not start. */
  public static boolean refused(String output) {
    return REFUSAL.matcher(output).find();
  }
}
