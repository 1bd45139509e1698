package dev.rallish.engine.runner;

import dev.rallish.contract.Refusal;
import dev.rallish.engine.store.SessionLog;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/**
 * Retries log writes that failed on a full disk, for a session that has no driver to retry them.
 */
final class DeferredWrites {
  private static final Duration RETRY_INTERVAL = Duration.ofSeconds(1);

  private DeferredWrites() {}

  /**
   * Retries the write until it succeeds. Meanwhile the session is shown as waiting for the disk.
   */
  static void retryUntilWritten(SessionLog log, Runnable write) {
    log.setDiskWait("The disk that contains " + log.folder().path() + " is full.");
    Thread.startVirtualThread(
        () -> {
          for (boolean pending = true; pending; ) {
            LockSupport.parkNanos(RETRY_INTERVAL.toNanos());
            try {
              write.run();
              pending = false;
            } catch (Refusal e) {
              pending = e.kind() == Refusal.Kind.NO_ROOM;
            }
          }
          log.setDiskWait(null);
        });
  }
}
