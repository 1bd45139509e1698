package dev.rallish.platform.home;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.TextFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A small file of rallish's own in the home, which is replaced whole. */
public record JsonFile<T>(Path file, Class<T> type, T empty) {
  public T read() {
    if (Files.notExists(file)) {
      return empty;
    }
    String text = TextFile.read(file, 16 << 20);
    try {
      return text.isBlank() ? empty : requireNonNullElse(Json.read(text, type), empty);
    } catch (UncheckedIOException e) {
      throw Refusal.invalid(
          file + " is damaged", "Mend its JSON, or move it away to start afresh.");
    }
  }

  public T write(T value) throws IOException {
    PrivateFiles.createFolder(requireNonNull(file.getParent()));
    PrivateFiles.write(
        file, Json.MAPPER.writerWithDefaultPrettyPrinter().writeValueAsString(value) + "\n");
    return value;
  }
}
