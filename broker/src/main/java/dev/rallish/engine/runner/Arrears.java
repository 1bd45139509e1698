package dev.rallish.engine.runner;

import dev.rallish.contract.Refusal;
import dev.rallish.engine.store.SessionLog;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** Records that a full disk has refused, for a session that has no driver to make them. */
final class Arrears {
  private static final Duration LOOK_AGAIN = Duration.ofSeconds(1);

  private Arrears() {}

  /** Tries the record again until the disk takes it. Meanwhile the session shows that it waits. */
  static void settle(SessionLog log, Runnable record) {
    log.stall("The disk that holds " + log.folder().path() + " is full.");
    Thread.startVirtualThread(
        () -> {
          for (boolean due = true; due; ) {
            LockSupport.parkNanos(LOOK_AGAIN.toNanos());
            try {
              record.run();
              due = false;
            } catch (Refusal e) {
              due = e.kind() == Refusal.Kind.NO_ROOM;
            }
          }
          log.stall(null);
        });
  }
}
