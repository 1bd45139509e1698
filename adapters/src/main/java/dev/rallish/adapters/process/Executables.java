package dev.rallish.adapters.process;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds programs. The JDK would search its own PATH, which is not the user's. */
public final class Executables {
  private static final Map<String, String> SYSTEM = Map.of("PATH", "/usr/bin:/bin:/usr/local/bin");

  private Executables() {}

  /** Finds {@code program} as a shell with this environment would in {@code folder}. */
  public static Optional<Path> find(String program, Map<String, String> environment, Path folder) {
    try {
      Stream<Path> candidates =
          program.contains("/")
              ? Stream.of(folder.resolve(program))
              : Arrays.stream(environment.getOrDefault("PATH", "").split(File.pathSeparator, -1))
                  .map(Path::of)
                  // A relative entry would let the repository supply the agent.
                  .filter(Path::isAbsolute)
                  .map(entry -> entry.resolve(program));
      return candidates.filter(Files::isRegularFile).filter(Files::isExecutable).findFirst();
    } catch (InvalidPathException e) {
      return Optional.empty();
    }
  }

  /** Finds one of the operating system's own tools. */
  public static Optional<Path> system(String program) {
    return find(program, SYSTEM, Path.of("/"));
  }

  /**
   * The command line that runs {@code command} as the leader of a new session, under the same pid
   * and out of reach of the terminal's signals. macOS has no setsid, but it has perl.
   */
  public static List<String> inOwnSession(List<String> command) {
    List<String> prefix =
        system("setsid")
            .map(setsid -> List.of(setsid.toString()))
            .or(
                () ->
                    system("perl")
                        .map(
                            perl ->
                                List.of(
                                    perl.toString(),
                                    "-MPOSIX",
                                    "-e",
                                    "setsid; exec { $ARGV[0] } @ARGV",
                                    "--")))
            .orElse(List.of());
    return Stream.concat(prefix.stream(), command.stream()).toList();
  }
}
