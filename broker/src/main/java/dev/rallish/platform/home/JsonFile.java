package dev.rallish.platform.home;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.files.PrivateFiles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Optional;

/**
 * A small JSON file that belongs to rallish. Each write replaces the whole file.
 *
 * @param empty the value to use if the file is missing. An empty file counts as damaged
 */
public record JsonFile<T>(Path file, Class<T> type, T empty) {
  private static final String FIX = "Fix its JSON, or move the file away to start without it.";

  /**
   * The file's value, or empty if the file does not exist.
   *
   * @throws Refusal if the file is empty, cut off, or not JSON of this type
   */
  public static <T> Optional<T> find(Path file, Class<T> type) {
    try {
      return PrivateFiles.readRecord(file, FIX)
          .map(
              text ->
                  Optional.ofNullable(Json.read(text, type))
                      .orElseThrow(() -> PrivateFiles.damaged(file, FIX)));
    } catch (UncheckedIOException e) {
      throw PrivateFiles.damaged(file, FIX);
    }
  }

  public T read() {
    return find(file, type).orElse(empty);
  }

  public T write(T value) throws IOException {
    PrivateFiles.createFolder(requireNonNull(file.getParent()));
    PrivateFiles.write(
        file, Json.MAPPER.writerWithDefaultPrettyPrinter().writeValueAsString(value) + "\n");
    return value;
  }
}
