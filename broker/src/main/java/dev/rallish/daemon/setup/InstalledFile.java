package dev.rallish.daemon.setup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.text.Hashes;
import dev.rallish.platform.text.TextFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * A file from the jar, copied to a place where the user may edit it. A hash stored beside it
 * distinguishes the user's edits from a version that an earlier rallish wrote.
 */
record InstalledFile(Path file, String bundledText) {
  private static final int MAX_BYTES = 1 << 20;

  Addon.InstallState installState() {
    if (Files.notExists(file)) {
      return Addon.InstallState.ABSENT;
    }
    try {
      String text = TextFile.read(file, MAX_BYTES);
      if (text.equals(bundledText)) {
        return Addon.InstallState.PRESENT;
      }
      return PrivateFiles.read(hashFile()).filter(hash(text)::equals).isPresent()
          ? Addon.InstallState.OUTDATED
          : Addon.InstallState.EDITED;
    } catch (Refusal notText) {
      return Addon.InstallState.EDITED;
    }
  }

  /**
   * Writes the file, unless it is up to date or edited. With {@code force}, an edited file is moved
   * to a backup and replaced.
   */
  Addon.InstallState install(boolean force) throws IOException {
    Addon.InstallState before = installState();
    if (before == Addon.InstallState.EDITED && !force) {
      return before;
    }
    Files.createDirectories(requireNonNull(file.getParent()));
    if (before == Addon.InstallState.EDITED) {
      PrivateFiles.backUp(file);
    }
    if (before != Addon.InstallState.PRESENT) {
      PrivateFiles.rewrite(file, bundledText);
    }
    if (PrivateFiles.read(hashFile()).filter(hash(bundledText)::equals).isEmpty()) {
      PrivateFiles.write(hashFile(), hash(bundledText) + "\n");
    }
    return switch (before) {
      case PRESENT -> before;
      case ABSENT -> Addon.InstallState.ADDED;
      default -> Addon.InstallState.UPDATED;
    };
  }

  /**
   * Deletes the file and returns its previous state. An edited file is removed only with {@code
   * force}, and is moved to a backup.
   */
  Addon.InstallState remove(boolean force) throws IOException {
    Addon.InstallState before = installState();
    if (before == Addon.InstallState.EDITED) {
      if (!force) {
        return before;
      }
      PrivateFiles.backUp(file);
    }
    Files.deleteIfExists(file);
    Files.deleteIfExists(hashFile());
    return before;
  }

  private Path hashFile() {
    return file.resolveSibling("." + file.getFileName() + ".sha256");
  }

  private static String hash(String text) {
    return Hashes.sha256(text.getBytes(UTF_8));
  }
}
