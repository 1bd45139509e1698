package dev.rallish.engine.runner;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Refusal;
import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.Halt;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.platform.home.Disk;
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
final class Setbacks {
  private static final Logger LOG = System.getLogger(Setbacks.class.getName());
  private static final Duration LOOK_AGAIN = Duration.ofSeconds(1);

  /** Keeps a turn that itself fills the disk from being paid for again and again. */
  private static final int MAX_PER_TURN = 3;

  private final SessionLog log;
  private final Watch watch;
  private final List<Path> folders;
  private int turn;
  private int count;

  Setbacks(SessionLog log, Watch watch) {
    this.log = log;
    this.watch = watch;
    this.folders =
        Stream.concat(
                Stream.of(log.folder().path()),
                Stream.ofNullable(log.session().plan().place())
                    .map(place -> Path.of(place.folder())))
            .toList();
  }

  /** Returns true when the session can continue, or false if it has failed or is being stopped. */
  boolean outlast(Throwable failure) throws InterruptedException {
    int now = log.session().baton().turn();
    count = now == turn ? count + 1 : 1;
    turn = now;
    if (count > MAX_PER_TURN || !Disk.explains(failure, folders)) {
      fail(describe(failure));
      return false;
    }
    // With a quota, the disk can still appear to have free space, so each retry waits longer than
    // the last.
    Duration pause = LOOK_AGAIN.multipliedBy(1L << (3 * (count - 1)));
    do {
      Path full = folders.stream().filter(Disk::full).findFirst().orElse(folders.getFirst());
      log.stall("The disk that contains " + full + " is full.");
      watch.pause(pause);
      pause = LOOK_AGAIN;
    } while (!watch.stopRequested() && folders.stream().anyMatch(Disk::full));
    log.stall(null);
    return !watch.stopRequested();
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
                  .orElseGet(() -> Disk.refusal(io, folders.getFirst())));
      default -> {
        LOG.log(Level.ERROR, "Session " + log.session().id() + " failed", failure);
        yield "The broker had an unexpected error. See daemon.log for details.";
      }
    };
  }

  /** If the failure cannot be logged either, the session's view still shows the reason. */
  private void fail(String detail) throws InterruptedException {
    while (!watch.stopRequested()) {
      try {
        watch.bookWhatIsOwed();
        log.submit(new Command.Stop(Halt.BROKER_ERROR, detail));
        break;
      } catch (Refusal e) {
        if (e.kind() != Refusal.Kind.NO_ROOM) {
          log.abandon(describe(e));
          break;
        }
        log.stall(describe(e));
        watch.pause(LOOK_AGAIN);
      }
    }
    log.stall(null);
  }
}
