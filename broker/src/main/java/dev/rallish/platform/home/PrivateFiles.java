package dev.rallish.platform.home;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Optional;
import java.util.Set;

/** Files and folders that only their owner can read, where the file system has such a notion. */
public final class PrivateFiles {
  private static final boolean POSIX =
      FileSystems.getDefault().supportedFileAttributeViews().contains("posix");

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

  /** Replaces the file in one step, so that a reader never sees half of it. */
  public static void write(Path file, String text) throws IOException {
    Path draft = Files.createTempFile(requireNonNull(file.getParent()), ".draft", "");
    try {
      Files.write(draft, text.getBytes(UTF_8));
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /** As {@link #write}, for a user's own file: a link stays a link, and the file keeps its mode. */
  public static void rewrite(Path file, String text) throws IOException {
    if (!Files.exists(file)) {
      write(file, text);
      return;
    }
    Path real = file.toRealPath();
    Set<PosixFilePermission> mode = POSIX ? Files.getPosixFilePermissions(real) : Set.of();
    write(real, text);
    if (POSIX) {
      Files.setPosixFilePermissions(real, mode);
    }
  }

  /** Copies the file to NAME.bak, or to NAME.bak2 and so on: no earlier backup is replaced. */
  public static void backUp(Path file) throws IOException {
    Path backup = file.resolveSibling(file.getFileName() + ".bak");
    for (int number = 2; Files.exists(backup, LinkOption.NOFOLLOW_LINKS); number++) {
      backup = file.resolveSibling(file.getFileName() + ".bak" + number);
    }
    Files.copy(file, backup);
  }

  /** The file's text without the white space around it, unless it is missing or blank. */
  public static Optional<String> read(Path file) {
    try {
      return Optional.of(Files.readString(file).strip()).filter(text -> !text.isEmpty());
    } catch (IOException e) {
      return Optional.empty();
    }
  }
}
