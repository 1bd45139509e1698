package dev.rallish.adapters.process;

import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * Starts child processes under one watchdog, which ends them if this JVM dies. The watchdog starts
 * with the first child.
 */
public final class Launcher implements AutoCloseable {
  private final String family;
  private final String mark;
  private final AtomicLong serial = new AtomicLong();
  private final Watchdog watchdog;

  public Launcher() {
    this("none");
  }

  /**
   * Creates a launcher whose children a later launcher of the same family can find. The family name
   * may contain only letters and digits.
   */
  public Launcher(String family) {
    this.family = ProcessTree.MARKER + "=" + family + ".";
    this.mark = family + "." + UUID.randomUUID();
    this.watchdog = new Watchdog(ProcessTree.MARKER + "=" + mark);
  }

  /**
   * Ends the processes that earlier launchers of the family left running. The caller must know that
   * those launchers are dead.
   */
  public void sweep() {
    ProcessTree.marked(family).end();
  }

  /**
   * Starts {@code command} with exactly this environment, and a marker.
   *
   * @param stdout gets each line, with its line end and in pieces if it is long, on the thread that
   *     reads the child's stdout
   * @throws NoSuchFileException if the program is not found
   */
  public ChildProcess start(
      List<String> command, Path folder, Map<String, String> environment, Consumer<String> stdout)
      throws IOException {
    return start(command, folder, environment, Lines.TEXT_BYTES, stdout);
  }

  /** Like the method above, but only lines longer than {@code maxLineBytes} are split. */
  public ChildProcess start(
      List<String> command,
      Path folder,
      Map<String, String> environment,
      int maxLineBytes,
      Consumer<String> stdout)
      throws IOException {
    String name = command.getFirst();
    Path program =
        Executables.find(name, environment, folder)
            .orElseThrow(() -> new NoSuchFileException(name));
    var resolved = new ArrayList<>(command);
    resolved.set(0, program.toString());

    String childMark = mark + "." + serial.incrementAndGet() + ".";
    var builder = new ProcessBuilder(Executables.inOwnSession(resolved)).directory(folder.toFile());
    builder.environment().clear();
    builder.environment().putAll(environment);
    builder.environment().put(ProcessTree.MARKER, childMark);

    watchdog.start();
    Process process = builder.start();
    watchdog.watch(process.pid());
    var tree = ProcessTree.of(process.toHandle(), childMark);
    return new ChildProcess(
        process, tree, maxLineBytes, stdout, () -> watchdog.forget(process.pid()));
  }

  /**
   * Returns the environment variable for a process that the caller starts itself. It puts that
   * process under the watchdog, with this name.
   */
  public Map<String, String> adopt(String name) throws IOException {
    watchdog.start();
    return Map.of(ProcessTree.MARKER, mark + "." + name + ".");
  }

  /** Ends the processes that were adopted under this name. */
  public void end(String name) {
    ProcessTree.marked(ProcessTree.MARKER + "=" + mark + "." + name + ".").end();
  }

  /** Closes the pipe to the watchdog, which then ends all children that are still running. */
  @Override
  public void close() {
    watchdog.release();
  }
}
