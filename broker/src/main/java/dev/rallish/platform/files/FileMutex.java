package dev.rallish.platform.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;

/**
 * A lock on a file, against other threads and other processes. The system releases it after a
 * crash.
 */
public final class FileMutex implements Closeable {
  private static final Duration RETRY_DELAY = Duration.ofMillis(5);

  /**
   * Far past the end of any content, because on Windows other processes cannot read locked bytes.
   */
  private static final long LOCKED_BYTE = 1024;

  /**
   * Closing any channel to a file releases this process's lock on it, so only the thread with the
   * permit opens a channel.
   */
  private static final Map<Path, Semaphore> PERMITS = new ConcurrentHashMap<>();

  private final FileChannel channel;
  private final Semaphore permit;
  private final AtomicBoolean closed = new AtomicBoolean();

  private FileMutex(FileChannel channel, Semaphore permit) {
    this.channel = channel;
    this.permit = permit;
  }

  /** Returns empty on a timeout. The file is created if needed, and must not be a link. */
  public static Optional<FileMutex> take(Path file, Duration timeout) throws IOException {
    long end = System.nanoTime() + timeout.toNanos();
    Semaphore permit = permitFor(file);
    try {
      if (!permit.tryAcquire(timeout.toNanos(), TimeUnit.NANOSECONDS)) {
        return Optional.empty();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
    Optional<FileChannel> locked = Optional.empty();
    try {
      locked = lock(file, end);
      return locked.map(channel -> new FileMutex(channel, permit));
    } finally {
      if (locked.isEmpty()) {
        permit.release();
      }
    }
  }

  /**
   * Whether a process holds the lock, or a thread of this process waits for it. It creates no file.
   */
  public static synchronized boolean isHeld(Path file) throws IOException {
    try {
      Semaphore permit = permitFor(file);
      if (!permit.tryAcquire()) {
        return true;
      }
      try (FileChannel channel = FileChannel.open(file, StandardOpenOption.READ)) {
        return channel.tryLock(LOCKED_BYTE, 1, true) == null;
      } finally {
        permit.release();
      }
    } catch (NoSuchFileException e) {
      return false;
    }
  }

  /** All paths to the same file share one permit. */
  private static Semaphore permitFor(Path file) throws IOException {
    Path folder = requireNonNull(file.toAbsolutePath().getParent()).toRealPath();
    return PERMITS.computeIfAbsent(folder.resolve(file.getFileName()), _ -> new Semaphore(1, true));
  }

  /** The system cannot wait for a lock with a timeout, so this polls. */
  private static Optional<FileChannel> lock(Path file, long end) throws IOException {
    FileChannel channel =
        FileChannel.open(
            file, StandardOpenOption.CREATE, StandardOpenOption.WRITE, LinkOption.NOFOLLOW_LINKS);
    boolean held = false;
    try {
      held = channel.tryLock(LOCKED_BYTE, 1, false) != null;
      while (!held && end - System.nanoTime() > 0) {
        LockSupport.parkNanos(RETRY_DELAY.toNanos());
        held = channel.tryLock(LOCKED_BYTE, 1, false) != null;
      }
      return held ? Optional.of(channel) : Optional.empty();
    } finally {
      if (!held) {
        channel.close();
      }
    }
  }

  /** Replaces the content of the lock file with a short text, such as the holder's process id. */
  public void write(String text) throws IOException {
    channel.truncate(0).write(UTF_8.encode(text));
  }

  @Override
  public void close() throws IOException {
    if (closed.getAndSet(true)) {
      return;
    }
    try {
      channel.close();
    } finally {
      permit.release();
    }
  }
}
