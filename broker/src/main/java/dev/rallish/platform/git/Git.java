package dev.rallish.platform.git;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.rallish.adapters.process.Answer;
import dev.rallish.adapters.process.ChildProcess;
import dev.rallish.adapters.process.Executables;
import dev.rallish.adapters.process.Launcher;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.Clip;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Runs git in one folder. No other class starts git. */
public final class Git {
  private static final String PROGRAM = "git";
  private static final Duration TIMEOUT = Duration.ofMinutes(10);

  /**
   * With these settings no hook or monitor runs, no cached listing is trusted, and nothing is
   * written beside a private index.
   */
  private static final List<String> SETTINGS =
      List.of(
          "core.hooksPath=/dev/null",
          "core.fsmonitor=false",
          "core.untrackedCache=false",
          "core.splitIndex=false",
          "core.safecrlf=false",
          "core.quotePath=false",
          "gc.auto=0");

  private final Path folder;
  private final Map<String, String> environment;

  public Git(Path folder, Map<String, String> environment) {
    this.folder = folder;
    this.environment = environment;
  }

  public Git in(Path other) {
    return new Git(other, environment);
  }

  public Git with(String variable, String value) {
    var more = new HashMap<>(environment);
    more.put(variable, value);
    return new Git(folder, more);
  }

  /** Commits as rallish. A commit needs an author, and the user may not have configured one. */
  public Git asRallish() {
    return with("GIT_AUTHOR_NAME", "rallish")
        .with("GIT_AUTHOR_EMAIL", "rallish@localhost")
        .with("GIT_COMMITTER_NAME", "rallish")
        .with("GIT_COMMITTER_EMAIL", "rallish@localhost");
  }

  /** Commits as the user if git's config names one, and otherwise as rallish. */
  public Git asUser() {
    return tryRun("-c", "user.useConfigOnly=true", "var", "GIT_AUTHOR_IDENT").isPresent()
        ? this
        : asRallish();
  }

  /**
   * Returns the output without its last line end. A failure throws a {@link Refusal} with git's
   * message.
   */
  public String run(String... args) {
    return runWithInput("", args);
  }

  /** Like {@link #run}, but returns empty if git fails. */
  public Optional<String> tryRun(String... args) {
    var out = new ByteArrayOutputStream();
    return execute("", out, args).isEmpty() ? Optional.of(text(out)) : Optional.empty();
  }

  public String runWithInput(String input, String... args) {
    var out = new ByteArrayOutputStream();
    stream(input, out, args);
    return text(out);
  }

  /** Runs a command and splits its output at NUL characters. */
  public List<String> fields(String... args) {
    return split(run(args));
  }

  /** Runs a command that reads paths from stdin. It does nothing if there are no paths. */
  public void forPaths(List<String> paths, String... args) {
    if (!paths.isEmpty()) {
      runWithInput(nulTerminated(paths), args);
    }
  }

  /**
   * The paths that a command selects from these. Git fails when it selects none, so a failure gives
   * an empty list.
   */
  List<String> selectPaths(List<String> paths, String... args) {
    var out = new ByteArrayOutputStream();
    return execute(nulTerminated(paths), out, args).isEmpty() ? split(text(out)) : List.of();
  }

  private static List<String> split(String output) {
    return output.isEmpty() ? List.of() : List.of(output.split("\0"));
  }

  private static String nulTerminated(List<String> paths) {
    return paths.stream().map(path -> path + "\0").collect(joining());
  }

  public void stream(String input, OutputStream out, String... args) {
    Optional<String> error = execute(input, out, args);
    if (error.isPresent()) {
      throw Refusal.failed(
          "git " + args[0] + " failed in " + folder + ": " + Clip.line(error.get(), 500),
          "Check the repository with git status.");
    }
  }

  void requireFolder() {
    if (!Files.isDirectory(folder)) {
      throw Refusal.failed(folder + " is gone", "Restore the folder, then try again.");
    }
  }

  /** The git folder that all worktrees of the repository share. */
  Path commonFolder() {
    return folder.resolve(run("rev-parse", "--git-common-dir"));
  }

  /** Whether git is on the user's PATH. If it is not, the system's git is used. */
  public boolean isOnPath() {
    return Executables.find(PROGRAM, environment, folder).isPresent();
  }

  /** What {@code git --version} prints, within the short time limit of an {@link Answer}. */
  public Answer version(Launcher launcher) {
    return Answer.of(launcher, List.of(program(), "--version"), folder, environment);
  }

  /**
   * Starts git and returns at once, for a caller that has its own limits. Git runs in a new process
   * session, so neither git nor ssh can prompt on a terminal.
   */
  public ChildProcess start(Launcher launcher, Consumer<String> stdout, String... args)
      throws IOException {
    return launcher.start(command(args), folder, variables(), stdout);
  }

  private String program() {
    return Executables.find(PROGRAM, environment, folder)
        .or(() -> Executables.system(PROGRAM))
        .orElseThrow(
            () -> new Refusal(Refusal.Kind.MISSING_TOOL, "git is not on PATH", "Install git."))
        .toString();
  }

  private List<String> command(String... args) {
    requireFolder();
    var command = new ArrayList<>(List.of(program()));
    SETTINGS.forEach(setting -> command.addAll(List.of("-c", setting)));
    command.addAll(List.of(args));
    return command;
  }

  private Map<String, String> variables() {
    var variables = new HashMap<>(environment);
    variables.putAll(Map.of("GIT_OPTIONAL_LOCKS", "0", "GIT_TERMINAL_PROMPT", "0"));
    return variables;
  }

  /** Returns git's error output if it failed. */
  private Optional<String> execute(String input, OutputStream out, String... args) {
    var builder = new ProcessBuilder(command(args)).directory(folder.toFile());
    builder.environment().clear();
    builder.environment().putAll(variables());
    try {
      return transferStreams(builder.start(), input, out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Optional<String> transferStreams(Process process, String input, OutputStream out)
      throws IOException {
    var errors = new ByteArrayOutputStream();
    CompletableFuture<Process> exit =
        process
            .onExit()
            .orTimeout(TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
            .exceptionally(_ -> process.destroyForcibly());
    try (var pipes = Executors.newVirtualThreadPerTaskExecutor()) {
      pipes.execute(
          () -> copy(new ByteArrayInputStream(input.getBytes(UTF_8)), process.getOutputStream()));
      pipes.execute(() -> copy(process.getErrorStream(), errors));
      try (InputStream stdout = process.getInputStream()) {
        stdout.transferTo(out);
      }
    }
    return exit.join().onExit().join().exitValue() == 0
        ? Optional.empty()
        : Optional.of(errors.toString(UTF_8));
  }

  private static void copy(InputStream from, OutputStream to) {
    try (from;
        to) {
      from.transferTo(to);
    } catch (IOException e) {
      // Git has exited. Its exit code reports any failure.
    }
  }

  private static String text(ByteArrayOutputStream out) {
    String text = out.toString(UTF_8);
    return text.endsWith("\n") ? text.substring(0, text.length() - 1) : text;
  }
}
