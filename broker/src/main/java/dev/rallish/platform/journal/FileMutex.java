package dev.rallish.platform.journal;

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

/** A lock on a file, against other threads and other processes. The system frees it in a crash. */
public final class FileMutex implements Closeable {
  private static final Duration BETWEEN_TRIES = Duration.ofMillis(5);

  /** Far behind any content, because on Windows no other process can read what is locked. */
  private static final long LOCKED_BYTE = 1024;

  /**
   * Closing any channel to a file frees this process's lock on it, so only its holder opens one.
   */
  private static final Map<Path, Semaphore> TURNS = new ConcurrentHashMap<>();

  private final FileChannel channel;
  private final Semaphore turn;
  private final AtomicBoolean closed = new AtomicBoolean();

  private FileMutex(FileChannel channel, Semaphore turn) {
    this.channel = channel;
    this.turn = turn;
  }

  /** Empty if the time ran out. The file is made if need be, and must not be a link. */
  public static Optional<FileMutex> take(Path file, Duration patience) throws IOException {
    long end = System.nanoTime() + patience.toNanos();
    Semaphore turn = turnFor(file);
    try {
      if (!turn.tryAcquire(patience.toNanos(), TimeUnit.NANOSECONDS)) {
        return Optional.empty();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
    Optional<FileChannel> locked = Optional.empty();
    try {
      locked = lock(file, end);
      return locked.map(channel -> new FileMutex(channel, turn));
    } finally {
      if (locked.isEmpty()) {
        turn.release();
      }
    }
  }

  /** Whether a process holds the lock, or a thread of this one waits for it. It makes no file. */
  public static synchronized boolean isHeld(Path file) throws IOException {
    try {
      Semaphore turn = turnFor(file);
      if (!turn.tryAcquire()) {
        return true;
      }
      try (FileChannel channel = FileChannel.open(file, StandardOpenOption.READ)) {
        return channel.tryLock(LOCKED_BYTE, 1, true) == null;
      } finally {
        turn.release();
      }
    } catch (NoSuchFileException e) {
      return false;
    }
  }

  /** All paths that lead to one folder share the turn. */
  private static Semaphore turnFor(Path file) throws IOException {
    Path folder = requireNonNull(file.toAbsolutePath().getParent()).toRealPath();
    return TURNS.computeIfAbsent(folder.resolve(file.getFileName()), _ -> new Semaphore(1, true));
  }

  /** The system offers no wait with a limit, so this tries again and again. */
  private static Optional<FileChannel> lock(Path file, long end) throws IOException {
    FileChannel channel =
        FileChannel.open(
            file, StandardOpenOption.CREATE, StandardOpenOption.WRITE, LinkOption.NOFOLLOW_LINKS);
    boolean held = false;
    try {
      held = channel.tryLock(LOCKED_BYTE, 1, false) != null;
      while (!held && end - System.nanoTime() > 0) {
        LockSupport.parkNanos(BETWEEN_TRIES.toNanos());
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
      turn.release();
    }
  }
}
