package dev.rallish.engine.runner;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Refusal;
import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.StopCause;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.platform.home.DiskErrors;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** What a driver does when the broker's own work fails: wait for disk space, or give up. */
final class FailureHandler {
  private static final Logger LOG = System.getLogger(FailureHandler.class.getName());
  private static final Duration RETRY_INTERVAL = Duration.ofSeconds(1);

  /** Keeps a turn that itself fills the disk from being paid for again and again. */
  private static final int MAX_PER_TURN = 3;

  private final SessionLog log;
  private final StepSupervisor supervisor;
  private final List<Path> folders;
  private int turn;
  private int count;

  FailureHandler(SessionLog log, StepSupervisor supervisor) {
    this.log = log;
    this.supervisor = supervisor;
    this.folders =
        Stream.concat(
                Stream.of(log.folder().path()),
                Stream.ofNullable(log.session().plan().place())
                    .map(place -> Path.of(place.folder())))
            .toList();
  }

  /** Returns true when the session can continue, or false if it has failed or is being stopped. */
  boolean tryToRecover(Throwable failure) throws InterruptedException {
    int now = log.session().baton().turn();
    count = now == turn ? count + 1 : 1;
    turn = now;
    if (count > MAX_PER_TURN || !DiskErrors.isDiskFullError(failure, folders)) {
      fail(describe(failure));
      return false;
    }
    // With a quota, the disk can still appear to have free space, so each retry waits longer than
    // the last.
    Duration pause = RETRY_INTERVAL.multipliedBy(1L << (3 * (count - 1)));
    do {
      Path full =
          folders.stream().filter(DiskErrors::isFull).findFirst().orElse(folders.getFirst());
      log.setDiskWait("The disk that contains " + full + " is full.");
      supervisor.pause(pause);
      pause = RETRY_INTERVAL;
    } while (!supervisor.stopRequested() && folders.stream().anyMatch(DiskErrors::isFull));
    log.setDiskWait(null);
    return !supervisor.stopRequested();
  }

  private String describe(Throwable failure) {
    return switch (failure) {
      case Refusal refusal -> refusal.getMessage() + ". " + refusal.hint();
      case UncheckedIOException unchecked -> describe(requireNonNull(unchecked.getCause()));
      case IOException io ->
          describe(
              folders.stream()
                  .filter(Files::notExists)
                  .findFirst()
                  .map(
                      gone ->
                          Refusal.failed(gone + " is gone", "Restore the folder, then try again."))
                  .orElseGet(() -> DiskErrors.refusal(io, folders.getFirst())));
      default -> {
        LOG.log(Level.ERROR, "Session " + log.session().id() + " failed", failure);
        yield "The broker had an unexpected error. See daemon.log for details.";
      }
    };
  }

  /** If the failure cannot be logged either, the session's view still shows the reason. */
  private void fail(String detail) throws InterruptedException {
    while (!supervisor.stopRequested()) {
      try {
        supervisor.recordPendingUsage();
        log.submit(new Command.Stop(StopCause.BROKER_ERROR, detail));
        break;
      } catch (Refusal e) {
        if (e.kind() != Refusal.Kind.NO_ROOM) {
          log.abandon(describe(e));
          break;
        }
        log.setDiskWait(describe(e));
        supervisor.pause(RETRY_INTERVAL);
      }
    }
    log.setDiskWait(null);
  }
}
