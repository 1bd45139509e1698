package dev.rallish.repo.team.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.files.AtomicFiles;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.TextFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * The files of a team, by paths relative to its folder. A team may come from an untrusted clone, so
 * no path or link may lead out of the folder.
 *
 * @param root such as {@code .squad}, with its links resolved
 */
public record TeamFolder(Path root) {
  public static final String TEAM = "team.md";
  public static final String ROUTING = "routing.md";
  public static final String DECISIONS = "decisions.md";
  public static final String INBOX = "decisions/inbox";
  public static final String WISDOM = "identity/wisdom.md";
  public static final String CONFIG = "config.json";
  public static final int MAX_FILE_BYTES = 8 << 20;

  /** Resolves a relative path. The file does not have to exist. */
  public Path path(String relative) {
    try {
      Path file = root.resolve(relative).normalize();
      Path existing = file;
      while (existing.startsWith(root) && Files.notExists(existing, LinkOption.NOFOLLOW_LINKS)) {
        existing = requireNonNull(existing.getParent());
      }
      if (file.startsWith(root)
          && (!existing.startsWith(root) || existing.toRealPath().startsWith(root))) {
        return file;
      }
    } catch (IOException | InvalidPathException e) {
      // Reported below.
    }
    throw new Refusal(
        Refusal.Kind.FORBIDDEN,
        Clip.line(relative, 200) + " leads outside " + root,
        "Use a regular file there instead of a link.");
  }

  public boolean has(String relative) {
    return Files.isRegularFile(path(relative));
  }

  /** The text, with line feeds and without a byte-order mark. */
  public Optional<String> read(String relative) {
    return has(relative)
        ? Optional.of(TextFile.read(path(relative), MAX_FILE_BYTES))
        : Optional.empty();
  }

  /** The names in a folder, sorted. Hidden ones are left out. */
  public List<String> list(String relative) {
    return Arrays.stream(requireNonNullElse(path(relative).toFile().list(), new String[0]))
        .filter(name -> !name.startsWith("."))
        .sorted()
        .toList();
  }

  /** Writes the file unless it exists, and returns whether it was written. */
  public boolean create(String relative, String text) throws IOException {
    boolean missing = !has(relative);
    if (missing) {
      write(relative, text.getBytes(UTF_8));
    }
    return missing;
  }

  /** Replaces the file atomically and durably, keeping its mode. */
  public void write(String relative, byte[] bytes) throws IOException {
    Path file = has(relative) ? path(relative).toRealPath() : path(relative);
    Files.createDirectories(requireNonNull(file.getParent()));
    AtomicFiles.replace(file, bytes);
  }

  /** Opens the file for editing. A missing file is treated as empty. */
  public EditableText openForEditing(String relative) throws IOException {
    var _ = read(relative);
    return new EditableText(has(relative) ? Files.readAllBytes(path(relative)) : new byte[0]);
  }
}
