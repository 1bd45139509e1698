package dev.rallish.platform.home;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.files.FileMutex;
import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.text.Amount;
import dev.rallish.platform.text.Words;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;

/** The lock that allows only one daemon in a home. The system releases it when the daemon dies. */
public final class DaemonLock implements AutoCloseable {
  /** A client that checks the lock holds it for a moment. */
  private static final Duration TIMEOUT = Duration.ofMillis(500);

  /** Several clients ahead of this one may each wait for a daemon that fails to start. */
  private static final Duration START_TIMEOUT = Duration.ofMinutes(10);

  private final FileMutex mutex;

  private DaemonLock(FileMutex mutex) {
    this.mutex = mutex;
  }

  /** Takes the lock and writes this process's id into it, unless another daemon has it. */
  public static Optional<DaemonLock> take(Home home) throws IOException {
    Optional<FileMutex> mutex = FileMutex.take(home.daemonLock(), TIMEOUT);
    if (mutex.isPresent()) {
      mutex.get().write(ProcessHandle.current().pid() + "\n");
    }
    return mutex.map(DaemonLock::new);
  }

  /** The client that holds this lock starts the daemon. Other clients wait here. */
  public static Closeable takeStartLock(Home home) throws IOException {
    home.secure();
    return FileMutex.take(home.startLock(), START_TIMEOUT)
        .orElseThrow(
            () ->
                new Refusal(
                    Refusal.Kind.BUSY,
                    "another command has been starting the daemon for "
                        + START_TIMEOUT.toMinutes()
                        + " minutes",
                    "Stop that command. To find it: lsof "
                        + Words.quoted(home.startLock().toString())));
  }

  /** Whether a daemon runs, or is starting or stopping. */
  public static boolean isHeld(Home home) throws IOException {
    return FileMutex.isHeld(home.daemonLock());
  }

  /**
   * The process that holds the lock. A pid in an unlocked file is stale, and is not returned. The
   * daemon itself must not call this: closing any channel to the file would release its lock.
   */
  public static Optional<ProcessHandle> holder(Home home) throws IOException {
    return isHeld(home)
        ? PrivateFiles.read(home.daemonLock())
            .flatMap(Amount::parseWhole)
            .flatMap(ProcessHandle::of)
        : Optional.empty();
  }

  @Override
  public void close() throws IOException {
    mutex.close();
  }
}
