package dev.rallish.jobs.boardrun;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.RunView;
import dev.rallish.contract.State;
import dev.rallish.jobs.core.Spending;
import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.home.JsonFile;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * A board's index entry for a run: how it began, and then how it ended. One that still says
 * "running" was interrupted.
 *
 * @param v the format
 * @param starts what each of its sessions had spent when it joined. Runs from before the job log
 *     have only this
 */
record RunRecord(int v, RunView view, Map<String, Spending> starts) {
  static final int FORMAT = 1;
  private static final Logger LOG = System.getLogger(RunRecord.class.getName());
  private static final Pattern NAME = Pattern.compile("run-[0-9a-z]{1,32}\\.json");

  static Optional<RunRecord> read(Path folder, String id) {
    String name = "run-" + id + ".json";
    try {
      return NAME.matcher(name).matches()
          ? JsonFile.find(folder.resolve(name), RunRecord.class)
          : Optional.empty();
    } catch (Refusal e) {
      LOG.log(Level.WARNING, "Run {0} is ignored: {1}", id, e.getMessage());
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

  boolean interrupted() {
    return view.state() == State.RUNNING;
  }

  void write(Path folder) throws IOException {
    PrivateFiles.write(
        PrivateFiles.createFolder(folder).resolve("run-" + view.id() + ".json"), Json.write(this));
  }
}
