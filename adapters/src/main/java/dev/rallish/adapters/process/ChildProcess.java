package dev.rallish.adapters.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * A running program. Each pipe has a thread of its own, so the child never blocks on us, nor we on
 * it. They are platform threads because a read from a pipe would block a virtual thread's carrier.
 */
public final class ChildProcess implements AutoCloseable {
  private static final int STDERR_TAIL_CHARS = 4_000;

  /** How long a process that escaped the tree may keep the pipes open after the child's exit. */
  private static final Duration DRAIN_GRACE = Duration.ofSeconds(2);

  private static final Duration DRAIN_GRACE_IF_CLOSED = Duration.ofMillis(300);

  private final Process process;
  private final ProcessTree tree;
  private final Tail stderr = new Tail(STDERR_TAIL_CHARS);
  private final BlockingQueue<Optional<String>> stdin = new LinkedBlockingQueue<>();
  private final CompletableFuture<Integer> exit = new CompletableFuture<>();

  private volatile boolean closed;
  private final MonitoredStream output;
  private final MonitoredStream errors;

  ChildProcess(
      Process process,
      ProcessTree tree,
      int maxLineBytes,
      Consumer<String> stdout,
      Runnable whenGone) {

    this.process = process;
    this.tree = tree;
    this.output = new MonitoredStream(process.getInputStream());
    this.errors = new MonitoredStream(process.getErrorStream());
    thread("stdin", this::writeStdin);
    Thread out = thread("stdout", () -> Lines.drain(output, maxLineBytes, stdout));
    Thread err = thread("stderr", () -> Lines.drain(errors, Lines.TEXT_BYTES, stderr::append));
    Thread.startVirtualThread(() -> reap(List.of(out, err), whenGone));
  }

  /** Queues text for the child's stdin, and returns at once. */
  public void write(String text) {
    stdin.add(Optional.of(text));
  }

  /** Closes the child's stdin after what is queued. */
  public void closeInput() {
    stdin.add(Optional.empty());
  }

  /** The exit code, once the whole tree is gone and its output has been delivered. */
  public CompletableFuture<Integer> exit() {
    return exit;
  }

  /** Whether the child has written nothing to stdout or stderr for this long. */
  public boolean quietFor(Duration time) {
    return output.quietFor(time) && errors.quietFor(time);
  }

  /** Whether its stdout so far ends in these few ASCII characters. */
  public boolean outputEndsWith(String text) {
    return output.endsWith(text);
  }

  /** Says how the child ended, with the end of its stderr. */
  public String describeExit(String name, int code) {
    String errorText = stderr.toString().strip();
    return name + " exited with code " + code + (errorText.isEmpty() ? "." : ": " + errorText);
  }

  /** Waits for the child to exit by itself, for this long at most. */
  public void awaitExit(Duration limit) {
    exit.copy().completeOnTimeout(0, limit.toMillis(), TimeUnit.MILLISECONDS).join();
  }

  /** Ends the child and every process that it started. */
  @Override
  public void close() {
    closed = true;
    tree.end();
  }

  private void writeStdin() {
    try (Writer writer = new OutputStreamWriter(process.getOutputStream(), UTF_8)) {
      for (var next = stdin.take(); next.isPresent(); next = stdin.take()) {
        writer.write(next.get());
        writer.flush();
      }
    } catch (IOException e) {
      // The child does not read its input. Its exit code says whether that matters.
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void reap(List<Thread> readers, Runnable whenGone) {
    try {
      process.waitFor();
      tree.end();
      whenGone.run();
      closeInput();
      long end = System.nanoTime() + (closed ? DRAIN_GRACE_IF_CLOSED : DRAIN_GRACE).toNanos();
      for (Thread reader : readers) {
        reader.join(Duration.ofNanos(end - System.nanoTime()));
      }
      exit.complete(process.exitValue());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      exit.completeExceptionally(e);
    }
  }

  private Thread thread(String pipe, Runnable work) {
    return Thread.ofPlatform().daemon().name(pipe + "-" + process.pid()).start(work);
  }
}
