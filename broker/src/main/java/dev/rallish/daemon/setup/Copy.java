package dev.rallish.daemon.setup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.home.PrivateFiles;
import dev.rallish.platform.text.Hashes;
import dev.rallish.platform.text.TextFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * A file from the jar, copied to a place where the user may edit it. A hash stored beside it
 * distinguishes the user's edits from a version that an earlier rallish wrote.
 */
record Copy(Path file, String packed) {
  private static final int MAX_BYTES = 1 << 20;

  Addon.Standing standing() {
    if (Files.notExists(file)) {
      return Addon.Standing.ABSENT;
    }
    try {
      String text = TextFile.read(file, MAX_BYTES);
      if (text.equals(packed)) {
        return Addon.Standing.PRESENT;
      }
      return PrivateFiles.read(record()).filter(hash(text)::equals).isPresent()
          ? Addon.Standing.OUTDATED
          : Addon.Standing.EDITED;
    } catch (Refusal notText) {
      return Addon.Standing.EDITED;
    }
  }

  /**
   * Writes the file, unless it is up to date or edited. With {@code force}, an edited file is moved
   * to a backup and replaced.
   */
  Addon.Standing install(boolean force) throws IOException {
    Addon.Standing before = standing();
    if (before == Addon.Standing.EDITED && !force) {
      return before;
    }
    Files.createDirectories(requireNonNull(file.getParent()));
    if (before == Addon.Standing.EDITED) {
      PrivateFiles.backUp(file);
    }
    if (before != Addon.Standing.PRESENT) {
      PrivateFiles.rewrite(file, packed);
    }
    if (PrivateFiles.read(record()).filter(hash(packed)::equals).isEmpty()) {
      PrivateFiles.write(record(), hash(packed) + "\n");
    }
    return switch (before) {
      case PRESENT -> before;
      case ABSENT -> Addon.Standing.ADDED;
      default -> Addon.Standing.UPDATED;
    };
  }

  /**
   * Deletes the file and returns its previous state. An edited file is removed only with {@code
   * force}, and is moved to a backup.
   */
  Addon.Standing remove(boolean force) throws IOException {
    Addon.Standing before = standing();
    if (before == Addon.Standing.EDITED) {
      if (!force) {
        return before;
      }
      PrivateFiles.backUp(file);
    }
    Files.deleteIfExists(file);
    Files.deleteIfExists(record());
    return before;
  }

  private Path record() {
    return file.resolveSibling("." + file.getFileName() + ".sha256");
  }

  private static String hash(String text) {
    return Hashes.sha256(text.getBytes(UTF_8));
  }
}
