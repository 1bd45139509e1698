package dev.rallish.jobs.dispatch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.home.JsonFile;
import dev.rallish.platform.text.Hashes;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Stores dispatch records on disk, in one folder for each repository. */
record DispatchStore(Home home) {
  private static final Logger LOG = System.getLogger(DispatchStore.class.getName());

  private Path folder(Path repo) {
    return home.dispatches()
        .resolve(Hashes.sha256(repo.toString().getBytes(UTF_8)).substring(0, 16));
  }

  Optional<DispatchRecord> find(Path repo, String name) {
    return read(folder(repo).resolve(name + ".json"));
  }

  /** A damaged record is ignored, so its worktree shows as orphaned. */
  private static Optional<DispatchRecord> read(Path file) {
    try {
      return JsonFile.find(file, DispatchRecord.class)
          .filter(dispatchRecord -> dispatchRecord.v() > 0);
    } catch (Refusal e) {
      LOG.log(Level.WARNING, "A dispatch is ignored: {0}", e.getMessage());
      return Optional.empty();
    }
  }

  void delete(Path repo, String name) throws IOException {
    Files.deleteIfExists(folder(repo).resolve(name + ".json"));
  }

  List<DispatchRecord> of(Path repo) {
    return in(folder(repo)).toList();
  }

  List<Path> repositories() {
    return entries(home.dispatches())
        .flatMap(folder -> in(folder).limit(1))
        .map(dispatchRecord -> Path.of(dispatchRecord.repo()))
        .toList();
  }

  private static Stream<DispatchRecord> in(Path folder) {
    return entries(folder)
        .filter(file -> file.toString().endsWith(".json"))
        .flatMap(file -> read(file).stream());
  }

  private static Stream<Path> entries(Path folder) {
    return Arrays.stream(requireNonNullElse(folder.toFile().list(), new String[0]))
        .map(folder::resolve);
  }

  void save(DispatchRecord dispatchRecord) throws IOException {
    PrivateFiles.createFolder(home.dispatches());
    PrivateFiles.write(
        PrivateFiles.createFolder(folder(Path.of(dispatchRecord.repo())))
            .resolve(dispatchRecord.name() + ".json"),
        Json.write(dispatchRecord));
  }
}
