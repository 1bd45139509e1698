package dev.rallish.repo.team.sharing;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.platform.text.TextFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * A folder on this machine. Links are refused, because a link could expose any of the user's files
 * as Markdown.
 */
record FolderFileSource(Path root) implements FileSource {
  /**
   * Resolves a path, which must be a constant or made of validated names. The file does not have to
   * exist.
   */
  Path path(String relative) {
    Path file = root;
    for (Path name : Path.of(relative)) {
      file = file.resolve(name);
      if (Files.isSymbolicLink(file)) {
        throw FileSource.linkRefusal(file.toString());
      }
    }
    return file;
  }

  @Override
  public Optional<String> read(String path, int maxBytes) {
    return Optional.of(path(path))
        .filter(Files::isRegularFile)
        .map(file -> TextFile.read(file, maxBytes));
  }

  @Override
  public List<String> list(String folder) {
    return Arrays.stream(requireNonNullElse(path(folder).toFile().list(), new String[0]))
        .sorted()
        .toList();
  }
}
