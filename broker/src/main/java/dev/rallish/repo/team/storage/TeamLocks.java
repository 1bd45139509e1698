package dev.rallish.repo.team.storage;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.files.FileMutex;
import dev.rallish.platform.text.Words;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** Takes the locks of teams and of the registry. */
final class TeamLocks {
  private static final Duration LOCK_TIMEOUT = Duration.ofSeconds(30);

  private TeamLocks() {}

  static FileMutex acquire(Path file) throws IOException {
    Files.createDirectories(requireNonNull(file.getParent()));
    return FileMutex.take(file, LOCK_TIMEOUT)
        .orElseThrow(
            () ->
                new Refusal(
                    Refusal.Kind.BUSY,
                    "another process has held the team's lock for "
                        + LOCK_TIMEOUT.toSeconds()
                        + " seconds",
                    "Try again. To find that process: lsof " + Words.quoted(file.toString())));
  }
}
