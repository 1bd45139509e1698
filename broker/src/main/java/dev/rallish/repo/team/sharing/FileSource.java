package dev.rallish.repo.team.sharing;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.TextFile;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;

/** Untrusted text files in a folder, a commit or an export. Links are never followed. */
interface FileSource {
  /**
   * Returns empty if the file does not exist. Refuses a link, a file that is too large, and binary
   * data.
   */
  Optional<String> read(String path, int maxBytes);

  /** The names in a folder, sorted. */
  List<String> list(String folder);

  /** Returns the text of the first of these files that exists. */
  default Optional<String> first(List<String> paths, int maxBytes) {
    return paths.stream().flatMap(path -> read(path, maxBytes).stream()).findFirst();
  }

  static Refusal linkRefusal(String path) {
    return new Refusal(
        Refusal.Kind.FORBIDDEN,
        path + " is a link",
        "Replace the link with the real file or folder.");
  }

  static String text(byte[] bytes, String path, int maxBytes) {
    try {
      return TextFile.read(new ByteArrayInputStream(bytes), path, maxBytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
