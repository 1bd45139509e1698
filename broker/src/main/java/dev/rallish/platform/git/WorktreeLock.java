package dev.rallish.platform.git;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.files.FileMutex;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Supplier;

/**
 * Git does not lock its list of worktrees, and a command that reads a half-written entry fails. So
 * each change of that list holds this lock, which all checkouts of a repository and all rallish
 * processes share. Nothing that can use the network runs under it. It is not reentrant.
 */
public final class WorktreeLock {
  /** Longer than one git command may run. */
  private static final Duration TIMEOUT = Duration.ofMinutes(11);

  /** Several slow fetches can be waiting ahead of this one. */
  private static final Duration FETCH_TIMEOUT = Duration.ofHours(1);

  private static final int MAX_FETCH_TRIES = 5;

  private WorktreeLock() {}

  static <T> T hold(Git git, Supplier<T> change) {
    return withLock(git, "worktrees.lock", TIMEOUT, change);
  }

  /**
   * Runs a fetch without holding the worktree lock. A fetch reads every worktree's HEAD, so one
   * that fails on a worktree is repeated after the current change. Fetches wait for each other on a
   * separate lock, because they share refs and git's list of shallow commits.
   */
  public static void fetch(Git git, Runnable fetch) {
    var _ =
        withLock(
            git,
            "fetch.lock",
            FETCH_TIMEOUT,
            () -> {
              fetchAndRetry(git, fetch);
              return true;
            });
  }

  private static void fetchAndRetry(Git git, Runnable fetch) {
    for (int tries = 1; ; tries++) {
      try {
        fetch.run();
        return;
      } catch (Refusal e) {
        // In every language, git names the entry by its path: worktrees/NAME/HEAD, for example.
        if (tries == MAX_FETCH_TRIES || !String.valueOf(e.getMessage()).contains("worktrees/")) {
          throw e;
        }
        var _ = hold(git, () -> true);
      }
    }
  }

  private static <T> T withLock(Git git, String name, Duration timeout, Supplier<T> work) {
    Path folder = git.commonFolder().resolve("rallish");
    Path file = folder.resolve(name);
    // A thread that is being stopped still has to remove its worktree.
    boolean interrupted = Thread.interrupted();
    try {
      Files.createDirectories(folder);
      try (var _ = FileMutex.take(file, timeout).orElseThrow(() -> busy(file, timeout))) {
        return work.get();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private static Refusal busy(Path file, Duration timeout) {
    return new Refusal(
        Refusal.Kind.BUSY,
        file + " has been locked for " + timeout.toMinutes() + " minutes",
        "Check whether a git command hangs in this repository, and then try again.");
  }
}
