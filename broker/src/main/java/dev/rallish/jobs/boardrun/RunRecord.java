package dev.rallish.jobs.boardrun;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Json;
import dev.rallish.contract.RunView;
import dev.rallish.platform.home.PrivateFiles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * What the home keeps of a run. One that is still running in it was cut off.
 *
 * @param v the format
 * @param starts what each of its sessions had spent when the run took it on
 */
record RunRecord(int v, RunView view, Map<String, Purse.Share> starts) {
  static final int FORMAT = 1;
  private static final Pattern NAME = Pattern.compile("run-[0-9a-z]{1,32}\\.json");

  static Optional<RunRecord> read(Path folder, String id) {
    String name = "run-" + id + ".json";
    try {
      return Optional.of(name)
          .filter(NAME.asMatchPredicate())
          .flatMap(_ -> PrivateFiles.read(folder.resolve(name)))
          .map(json -> Json.read(json, RunRecord.class));
    } catch (UncheckedIOException e) {
      return Optional.empty();
    }
  }

  /** Ids sort by their time. */
  static Optional<RunRecord> latest(Path folder) {
    return Arrays.stream(requireNonNullElse(folder.toFile().list(), new String[0]))
        .filter(NAME.asMatchPredicate())
        .max(Comparator.naturalOrder())
        .flatMap(name -> read(folder, name.substring("run-".length(), name.indexOf('.'))));
  }

  static boolean exists(Path folder, String id) {
    String name = "run-" + id + ".json";
    return NAME.matcher(name).matches() && Files.exists(folder.resolve(name));
  }

  /** Later than the last run's, also if the clock has gone back. */
  static String nextId(Optional<RunRecord> last, Instant now) {
    long after = last.map(record -> Long.parseLong(record.view.id(), 36) + 1).orElse(0L);
    return Long.toString(Math.max(after, now.toEpochMilli()), 36);
  }

  void write(Path folder) throws IOException {
    PrivateFiles.write(
        PrivateFiles.createFolder(folder).resolve("run-" + view.id() + ".json"), Json.write(this));
  }
}
