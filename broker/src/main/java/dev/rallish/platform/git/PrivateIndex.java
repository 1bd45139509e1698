package dev.rallish.platform.git;

import dev.rallish.platform.text.Hashes;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;

/** A temporary git index, deleted when it is closed. Its git runs at the top of the work tree. */
public record PrivateIndex(Git git, Path file) implements AutoCloseable {
  private static final int CHECKSUM_BYTES = 20;

  public static PrivateIndex in(Path scratch, Git git) {
    Path file = scratch.resolve("index-" + UUID.randomUUID());
    return new PrivateIndex(git.with("GIT_INDEX_FILE", file.toString()), file);
  }

  void copy(Path original) {
    try {
      // The file's time is copied too. Git uses it to find the entries that it must not trust.
      Files.copy(original, file, StandardCopyOption.COPY_ATTRIBUTES);
    } catch (NoSuchFileException e) {
      // Nothing has been added yet.
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Git ends an index with a hash of its content, or with zeros under index.skipHash. */
  String checksum() {
    try (InputStream in = Files.newInputStream(file)) {
      in.skipNBytes(Math.max(0, Files.size(file) - CHECKSUM_BYTES));
      byte[] end = in.readAllBytes();
      return Arrays.equals(end, new byte[CHECKSUM_BYTES])
          ? Hashes.sha256(Files.readAllBytes(file))
          : HexFormat.of().formatHex(end);
    } catch (NoSuchFileException e) {
      return "none";
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Sets entries, each written as "MODE ID\tPATH". The mode 0 removes one. */
  public void put(List<String> entries) {
    git.forPaths(entries, "update-index", "--add", "--replace", "-z", "--index-info");
  }

  @Override
  public void close() {
    file.toFile().delete();
  }
}
