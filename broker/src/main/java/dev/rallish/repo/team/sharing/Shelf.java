package dev.rallish.repo.team.sharing;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.TextFile;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;

/** Text files of somebody else's, in a folder, a commit or an export. No link in it is followed. */
interface Shelf {
  /** Empty if there is no such file. A link, too much, or what is not text is a refusal. */
  Optional<String> read(String path, int maxBytes);

  /** The names in a folder, sorted. */
  List<String> list(String folder);

  /** The text of the first of these files that is there. */
  default Optional<String> first(List<String> paths, int maxBytes) {
    return paths.stream().flatMap(path -> read(path, maxBytes).stream()).findFirst();
  }

  static Refusal link(String path) {
    return new Refusal(
        Refusal.Kind.FORBIDDEN, path + " is a link", "Put the file or folder itself there.");
  }

  static String text(byte[] bytes, String path, int maxBytes) {
    try {
      return TextFile.read(new ByteArrayInputStream(bytes), path, maxBytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
