package dev.rallish.platform.home;

import dev.rallish.contract.Refusal;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** Distinguishes a full disk from other errors, because a full disk is temporary. */
public final class DiskErrors {
  private static final long MIN_FREE_BYTES = 1 << 20;

  /** An exceeded quota or a lack of inodes shows only in the system's error message. */
  private static final Pattern NO_ROOM = Pattern.compile("(?i)no space left|quota exceeded");

  private DiskErrors() {}

  /** Whether the disk that contains this folder is almost full. */
  public static boolean isFull(Path folder) {
    try {
      return Files.getFileStore(folder).getUsableSpace() < MIN_FREE_BYTES
          && folder.toFile().getTotalSpace() > 0;
    } catch (IOException e) {
      return false;
    }
  }

  /** Whether a full disk caused this failure to write to these folders. */
  public static boolean isDiskFullError(Throwable failure, List<Path> folders) {
    return (failure instanceof Refusal refusal && refusal.kind() == Refusal.Kind.NO_ROOM)
        || NO_ROOM.matcher(String.valueOf(failure.getMessage())).find()
        || folders.stream().anyMatch(DiskErrors::isFull);
  }

  /** Turns an I/O failure into an error for the user. The folders are where the file may be. */
  public static Refusal refusal(IOException failure, Path... folders) {
    if (isDiskFullError(failure, List.of(folders))) {
      return new Refusal(
          Refusal.Kind.NO_ROOM,
          "the disk is full"
              + (folders.length == 0 ? "" : ", so " + folders[0] + " cannot be written"),
          "Nothing was recorded. Free some disk space, and try again.");
    }
    return Refusal.failed(
        switch (failure) {
          case NoSuchFileException gone -> gone.getFile() + " was deleted";
          case AccessDeniedException denied ->
              denied.getFile() + " cannot be written: permission denied";
          default -> "a file could not be read or written: " + failure.getMessage();
        },
        "Nothing was recorded. Check the file and its disk, and try again.");
  }
}
