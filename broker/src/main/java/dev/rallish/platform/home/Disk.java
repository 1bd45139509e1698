package dev.rallish.platform.home;

import dev.rallish.contract.Refusal;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** Tells a full disk from other faults, since that one passes. */
public final class Disk {
  private static final long LEAST_BYTES = 1 << 20;

  /** A quota or a lack of inodes shows only in the system's words. */
  private static final Pattern NO_ROOM = Pattern.compile("(?i)no space left|quota exceeded");

  private Disk() {}

  /** Whether the disk that holds this folder is all but full. */
  public static boolean full(Path folder) {
    try {
      return Files.getFileStore(folder).getUsableSpace() < LEAST_BYTES
          && folder.toFile().getTotalSpace() > 0;
    } catch (IOException e) {
      return false;
    }
  }

  /** Whether this failure, met while writing to these folders, is for want of room. */
  public static boolean explains(Throwable failure, List<Path> folders) {
    return (failure instanceof Refusal refusal && refusal.kind() == Refusal.Kind.NO_ROOM)
        || NO_ROOM.matcher(String.valueOf(failure.getMessage())).find()
        || folders.stream().anyMatch(Disk::full);
  }

  /** A failure to use a file, in words for a person, with the folders that it may lie in. */
  public static Refusal refusal(IOException failure, Path... folders) {
    if (explains(failure, List.of(folders))) {
      return new Refusal(
          Refusal.Kind.NO_ROOM,
          "the disk is full"
              + (folders.length == 0 ? "" : ", so " + folders[0] + " cannot be written"),
          "Nothing was recorded. Make room, and try again.");
    }
    return Refusal.failed(
        switch (failure) {
          case NoSuchFileException gone -> gone.getFile() + " was deleted";
          case AccessDeniedException denied -> denied.getFile() + " may not be written";
          default -> "a file could not be read or written: " + failure.getMessage();
        },
        "Nothing was recorded. Check the file and its disk, and try again.");
  }
}
