package dev.rallish.platform.journal;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** A lock on a file, against other threads and other processes. The system frees it in a crash. */
public final class FileMutex implements AutoCloseable {
  private static final Duration BETWEEN_TRIES = Duration.ofMillis(5);

  /**
   * Closing any channel to a file frees this process's lock on it, so only its holder opens one.
   */
  private static final Map<Path, Semaphore> TURNS = new ConcurrentHashMap<>();

  private final FileChannel channel;
  private final Semaphore turn;

  private FileMutex(FileChannel channel, Semaphore turn) {
    this.channel = channel;
    this.turn = turn;
  }

  /** Empty if the time ran out. The file is made if need be; its path must be free of links. */
  public static Optional<FileMutex> take(Path file, Duration patience) throws IOException {
    long end = System.nanoTime() + patience.toNanos();
    Semaphore turn = TURNS.computeIfAbsent(file, _ -> new Semaphore(1, true));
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

  /** The system offers no wait with a limit, so this tries again and again. */
  private static Optional<FileChannel> lock(Path file, long end) throws IOException {
    FileChannel channel =
        FileChannel.open(
            file, StandardOpenOption.CREATE, StandardOpenOption.WRITE, LinkOption.NOFOLLOW_LINKS);
    boolean held = false;
    try {
      held = channel.tryLock() != null;
      while (!held && end - System.nanoTime() > 0) {
        LockSupport.parkNanos(BETWEEN_TRIES.toNanos());
        held = channel.tryLock() != null;
      }
      return held ? Optional.of(channel) : Optional.empty();
    } finally {
      if (!held) {
        channel.close();
      }
    }
  }

  @Override
  public void close() throws IOException {
    try {
      channel.close();
    } finally {
      turn.release();
    }
  }
}
