package dev.rallish.platform.files;

import static dev.rallish.platform.files.AtomicFiles.POSIX;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.TextFile;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Optional;

/** Files and folders that only their owner can read, if the file system supports permissions. */
public final class PrivateFiles {
  private static final int MAX_RECORD_BYTES = 16 << 20;

  private PrivateFiles() {}

  public static Path createFolder(Path folder) throws IOException {
    if (Files.isDirectory(folder)) {
      return folder;
    }
    Files.createDirectories(requireNonNull(folder.toAbsolutePath().getParent()));
    return POSIX
        ? Files.createDirectories(
            folder,
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")))
        : Files.createDirectories(folder);
  }

  public static void restrict(Path path) throws IOException {
    if (POSIX) {
      Files.setPosixFilePermissions(
          path,
          PosixFilePermissions.fromString(Files.isDirectory(path) ? "rwx------" : "rw-------"));
    }
  }

  /** Replaces the file atomically, and returns when it is on disk. */
  public static void write(Path file, String text) throws IOException {
    AtomicFiles.replacePrivate(file, text.getBytes(UTF_8));
  }

  /** Like {@link #write}, without waiting for the disk. See {@link AtomicFiles#replaceCache}. */
  public static void writeCache(Path file, String text) throws IOException {
    AtomicFiles.replaceCache(file, text.getBytes(UTF_8));
  }

  /**
   * Like {@link #write}, for a user's own file: a link stays a link, and the file keeps its mode.
   */
  public static void rewrite(Path file, String text) throws IOException {
    if (Files.exists(file)) {
      AtomicFiles.replace(file.toRealPath(), text.getBytes(UTF_8));
    } else {
      write(file, text);
    }
  }

  /** Copies the file to NAME.bak, or to NAME.bak2 and so on: no earlier backup is replaced. */
  public static void backUp(Path file) throws IOException {
    Path backup = file.resolveSibling(file.getFileName() + ".bak");
    for (int number = 2; Files.exists(backup, LinkOption.NOFOLLOW_LINKS); number++) {
      backup = file.resolveSibling(file.getFileName() + ".bak" + number);
    }
    AtomicFiles.copy(file, backup);
  }

  /**
   * Reads a file that rallish never leaves empty. Returns empty if the file does not exist.
   *
   * @param fix what the user should do if the file is damaged
   * @throws Refusal if it is blank or filled with zero bytes, as after a power cut
   */
  public static Optional<String> readRecord(Path file, String fix) {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_RECORD_BYTES + 1);
      // Text in UTF-16 has single zero bytes, but never three in a row.
      if (new String(bytes, ISO_8859_1).contains("\0\0\0")) {
        throw damaged(file, fix);
      }
      String text =
          TextFile.read(new ByteArrayInputStream(bytes), file.toString(), MAX_RECORD_BYTES);
      if (text.isBlank()) {
        throw damaged(file, fix);
      }
      return Optional.of(text);
    } catch (NoSuchFileException e) {
      return Optional.empty();
    } catch (IOException e) {
      throw Refusal.invalid(
          file + " cannot be read",
          "Check that it is a file, and that you have permission to read it.");
    }
  }

  public static Refusal damaged(Path file, String fix) {
    return Refusal.invalid(file + " is damaged", fix);
  }

  /**
   * The file's text without surrounding white space, or empty if the file is missing, blank or
   * unreadable. If lost content matters, use {@link #readRecord}.
   */
  public static Optional<String> read(Path file) {
    try {
      return Optional.of(Files.readString(file).strip()).filter(text -> !text.isEmpty());
    } catch (IOException e) {
      return Optional.empty();
    }
  }
}
