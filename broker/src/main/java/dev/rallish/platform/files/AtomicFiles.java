package dev.rallish.platform.files;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.CopyOption;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Replaces a file in one step: writes a draft beside it, syncs the draft, renames it, and syncs the
 * folder. A reader sees the old content or the new content, also after a power cut.
 *
 * <p>It syncs through {@link AsynchronousFileChannel}, because an interrupt closes an ordinary
 * channel, and a thread that is being stopped must still be able to save its state.
 */
public final class AtomicFiles {
  public static final boolean POSIX =
      FileSystems.getDefault().supportedFileAttributeViews().contains("posix");

  private static final Set<PosixFilePermission> OWNER_ONLY =
      PosixFilePermissions.fromString("rw-------");

  /** Runs when the draft is on disk. If it throws, the file stays as it was. */
  public interface BeforeRename {
    void run() throws IOException;
  }

  private AtomicFiles() {}

  /** The file keeps its mode and owner. A new file gets the system's default mode. */
  public static void replace(Path file, byte[] content) throws IOException {
    replace(file, content, draftBeside(file), () -> {});
  }

  /** Replaces the file through a draft with a fixed name, for a caller that holds a lock on it. */
  public static void replace(Path file, byte[] content, Path draft, BeforeRename check)
      throws IOException {
    try {
      Files.deleteIfExists(draft);
      if (Files.isRegularFile(file)) {
        // Only a copy preserves the owner and the extended attributes as well as the mode.
        Files.copy(file, draft, StandardCopyOption.COPY_ATTRIBUTES);
      }
      writeAndSync(draft, content);
      check.run();
      move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /** Only the owner can read the new file, at every moment. */
  public static void replacePrivate(Path file, byte[] content) throws IOException {
    Path draft = createPrivate(draftBeside(file));
    try {
      writeAndSync(draft, content);
      move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /**
   * Like {@link #replacePrivate}, without the syncs. A power cut can leave the file empty or
   * truncated, so use this only where the reader notices that and computes the content again.
   */
  public static void replaceCache(Path file, byte[] content) throws IOException {
    Path draft = createPrivate(draftBeside(file));
    try {
      Files.write(draft, content);
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /** Copies a file to a new name, and returns when the copy is on disk. */
  public static void copy(Path from, Path to) throws IOException {
    Files.copy(from, to);
    writeAndSync(to, Files.readAllBytes(from));
    syncFolder(parent(to));
  }

  /** Renames a file or a folder, and syncs the folders that changed. */
  public static void move(Path from, Path to, CopyOption... options) throws IOException {
    Files.move(from, to, options);
    syncFolder(parent(to));
    if (!parent(from).equals(parent(to))) {
      syncFolder(parent(from));
    }
  }

  /** Makes the names in a folder durable. */
  public static void syncFolder(Path folder) {
    try (var channel = AsynchronousFileChannel.open(folder, StandardOpenOption.READ)) {
      channel.force(true);
    } catch (IOException e) {
      // Not every system can sync a folder.
    }
  }

  private static void writeAndSync(Path draft, byte[] content) throws IOException {
    boolean readOnly = POSIX && Files.exists(draft) && !Files.isWritable(draft);
    Set<PosixFilePermission> mode = readOnly ? Files.getPosixFilePermissions(draft) : Set.of();
    if (readOnly) {
      Files.setPosixFilePermissions(draft, OWNER_ONLY);
    }
    Files.write(draft, content);
    try (var channel = AsynchronousFileChannel.open(draft, StandardOpenOption.WRITE)) {
      if (readOnly) {
        Files.setPosixFilePermissions(draft, mode);
      }
      channel.force(true);
    }
  }

  private static Path createPrivate(Path file) throws IOException {
    return POSIX
        ? Files.createFile(file, PosixFilePermissions.asFileAttribute(OWNER_ONLY))
        : Files.createFile(file);
  }

  /** A team's branch ignores files with this name, so a draft is never committed to it. */
  private static Path draftBeside(Path file) {
    return file.resolveSibling(
        ".rallish-draft-" + Long.toHexString(ThreadLocalRandom.current().nextLong()));
  }

  private static Path parent(Path path) {
    return requireNonNull(path.toAbsolutePath().getParent());
  }
}
