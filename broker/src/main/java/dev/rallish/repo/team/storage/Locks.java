package dev.rallish.repo.team.storage;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.journal.FileMutex;
import dev.rallish.platform.text.Words;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** Takes the locks of teams and of the registry. */
final class Locks {
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private Locks() {}

  static FileMutex take(Path file) throws IOException {
    Files.createDirectories(requireNonNull(file.getParent()));
    return FileMutex.take(file, PATIENCE)
        .orElseThrow(
            () ->
                new Refusal(
                    Refusal.Kind.BUSY,
                    "another process has held the team's lock for "
                        + PATIENCE.toSeconds()
                        + " seconds",
                    "Try again. To find that process: lsof " + Words.quoted(file.toString())));
  }
}
