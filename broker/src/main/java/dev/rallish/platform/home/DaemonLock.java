package dev.rallish.platform.home;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.platform.text.Amount;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.NoSuchFileException;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;

/**
 * The lock that makes a daemon the only one in its home. The system frees it when the daemon dies.
 */
public final class DaemonLock implements AutoCloseable {
  /** A client that looks at the lock holds it for an instant. */
  private static final int TRIES = 20;

  private static final Duration BETWEEN_TRIES = Duration.ofMillis(25);

  /** Far behind the pid, because on Windows no other process can read what is locked. */
  private static final long LOCKED_BYTE = 1024;

  private final FileChannel channel;

  private DaemonLock(FileChannel channel) {
    this.channel = channel;
  }

  /** Takes the lock and writes this process's id into it, unless another daemon has it. */
  public static Optional<DaemonLock> take(Home home) throws IOException {
    FileChannel channel =
        FileChannel.open(home.daemonLock(), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    for (int i = 0; i < TRIES; i++) {
      if (channel.tryLock(LOCKED_BYTE, 1, false) != null) {
        channel.truncate(0).write(UTF_8.encode(ProcessHandle.current().pid() + "\n"));
        return Optional.of(new DaemonLock(channel));
      }
      LockSupport.parkNanos(BETWEEN_TRIES.toNanos());
    }
    channel.close();
    return Optional.empty();
  }

  /**
   * Whether a daemon runs, or is starting or stopping. The daemon itself must not ask: closing any
   * channel to the file would free its lock.
   */
  public static boolean held(Home home) throws IOException {
    try (FileChannel channel = FileChannel.open(home.daemonLock(), StandardOpenOption.READ)) {
      return channel.tryLock(LOCKED_BYTE, 1, true) == null;
    } catch (NoSuchFileException e) {
      return false;
    }
  }

  /**
   * The process that holds the lock. A pid in a file that nobody has locked is stale, and is not
   * given.
   */
  public static Optional<ProcessHandle> holder(Home home) throws IOException {
    return held(home)
        ? PrivateFiles.read(home.daemonLock())
            .flatMap(Amount::parseWhole)
            .flatMap(ProcessHandle::of)
        : Optional.empty();
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
