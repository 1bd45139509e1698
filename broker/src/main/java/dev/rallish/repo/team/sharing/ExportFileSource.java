package dev.rallish.repo.team.sharing;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.TextFile;
import dev.rallish.repo.team.storage.ExportFile;
import dev.rallish.repo.team.storage.branch.TeamFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;

/** A team's files in an export, by paths relative to the team folder. */
final class ExportFileSource implements FileSource {
  private final SortedMap<String, byte[]> files;

  private ExportFileSource(SortedMap<String, byte[]> files) {
    this.files = files;
  }

  static ExportFileSource of(Path file) {
    if (!Files.isRegularFile(file)) {
      throw Refusal.invalid(file + " does not exist or is not a file", "Check the source.");
    }
    return of(TextFile.read(file, TeamFiles.MAX_BYTES), file.toString());
  }

  static ExportFileSource of(String text, String file) {
    return new ExportFileSource(ExportFile.filesOf(file, text));
  }

  @Override
  public Optional<String> read(String path, int maxBytes) {
    return Optional.ofNullable(files.get(path))
        .map(bytes -> FileSource.text(bytes, path, maxBytes));
  }

  @Override
  public List<String> list(String folder) {
    return files.keySet().stream()
        .filter(path -> path.startsWith(folder + "/"))
        .map(path -> path.substring(folder.length() + 1).replaceFirst("(?s)/.*", ""))
        .distinct()
        .sorted()
        .toList();
  }
}
