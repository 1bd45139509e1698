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
   * A launcher whose children the next one of this family can find. The name is letters and digits.
   */
  public Launcher(String family) {
    this.family = ProcessTree.MARKER + "=" + family + ".";
    this.mark = family + "." + UUID.randomUUID();
    this.watchdog = new Watchdog(ProcessTree.MARKER + "=" + mark);
  }

  /**
   * Ends what earlier launchers of the family left running, for a caller who knows that they are
   * dead.
   */
  public void sweep() {
    ProcessTree.marked(family).end();
  }

  /**
   * Starts {@code command} with exactly this environment, and a marker.
   *
   * @param stdout gets each line, with its line end and in pieces if it is long, on a thread of the
   *     child's
   * @throws NoSuchFileException if the program is not found
   */
  public ChildProcess start(
      List<String> command, Path folder, Map<String, String> environment, Consumer<String> stdout)
      throws IOException {
    return start(command, folder, environment, Lines.TEXT_BYTES, stdout);
  }

  /** Likewise, with the size up to which a line stays whole. */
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
   * The variable that puts a process which the caller starts itself under the watchdog, and under
   * this name.
   */
  public Map<String, String> adopt(String name) throws IOException {
    watchdog.start();
    return Map.of(ProcessTree.MARKER, mark + "." + name + ".");
  }

  /** Ends the processes that were adopted under this name. */
  public void end(String name) {
    ProcessTree.marked(ProcessTree.MARKER + "=" + mark + "." + name + ".").end();
  }

  /** Lets the watchdog go. It ends whatever is still running. */
  @Override
  public void close() {
    watchdog.release();
  }
}
