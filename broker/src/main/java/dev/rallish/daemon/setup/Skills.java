package dev.rallish.daemon.setup;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Resources;
import dev.rallish.platform.text.Words;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Installs the skill where the user's tools look for it. */
public final class Skills {
  private static final String NAME = "rallish";
  private static final String SHARED = "agents";

  private final User user;

  Skills(User user) {
    this.user = user;
  }

  /** The target names that {@link #folderOf} accepts. */
  public static List<String> targets() {
    return Stream.concat(Arrays.stream(Host.values()).map(Host::word), Stream.of(SHARED)).toList();
  }

  /** The two skill folders that together cover every tool. */
  public List<Path> usualFolders() {
    return List.of(Host.CLAUDE.skills(user), Host.CODEX.skills(user));
  }

  /** Returns the skill folder for a target, which is a tool's name or a path. */
  public Path folderOf(String target, Path cwd) {
    Optional<Host> host =
        target.equalsIgnoreCase(SHARED) ? Optional.of(Host.CODEX) : Host.named(target);
    if (host.isPresent()) {
      return host.get().skills(user);
    }
    Path folder = new Environment(user.environment()).resolve(cwd, target);
    if ((!target.contains("/") && !Files.isDirectory(folder)) || target.isBlank()) {
      throw Refusal.invalid(
          "unknown target \"" + Clip.line(target, 60) + "\"",
          Words.didYouMean(target, targets())
              + "It can be "
              + String.join(", ", targets())
              + ", or a folder such as ./skills.");
    }
    if (Files.isRegularFile(folder)) {
      throw Refusal.invalid(folder + " is a file", "Give the folder that contains the skills.");
    }
    return folder.endsWith(NAME) && Files.exists(folder.resolve("SKILL.md"))
        ? requireNonNull(folder.getParent())
        : folder;
  }

  Addon in(Path folder) {
    Copy copy = copy(folder);
    Addon.Standing state = copy.standing();
    Addon.Standing installer = installer(folder).standing();
    if (state == Addon.Standing.PRESENT
        && (installer == Addon.Standing.ABSENT || installer == Addon.Standing.OUTDATED)) {
      state = Addon.Standing.OUTDATED;
    }
    boolean claude = folder.equals(Host.CLAUDE.skills(user));
    return new Addon(
        "skill-" + (claude ? "claude" : SHARED),
        Addon.Kind.SKILL,
        claude
            ? "the rally skill, for Claude Code"
            : "the rally skill, for Codex, Cursor and the rest",
        copy.file().toString(),
        state);
  }

  /** Installs the skill in a skill folder, and returns its new state. */
  public Addon install(Path folder, boolean force) throws IOException {
    Copy copy = copy(folder);
    Addon.Standing result = copy.install(force);
    Copy installer = installer(folder);
    Addon.Standing script = installer.install(force);
    if (script == Addon.Standing.ADDED || script == Addon.Standing.UPDATED) {
      result = result == Addon.Standing.PRESENT ? Addon.Standing.UPDATED : result;
    }
    if (installer.file().getFileSystem().supportedFileAttributeViews().contains("posix")) {
      if (script == Addon.Standing.ADDED) {
        Files.setPosixFilePermissions(
            installer.file(), PosixFilePermissions.fromString("rwx------"));
      }
      // On Windows, creating a link needs a permission that few users have.
      linkLauncher(installer.file().resolveSibling(NAME));
    }
    return in(folder).now(result);
  }

  /**
   * Links to the launcher, for an agent that has no rallish on its PATH. A user's own file at that
   * path is kept.
   */
  private void linkLauncher(Path link) throws IOException {
    if (Files.isSymbolicLink(link) && !Files.readSymbolicLink(link).equals(user.launcher())) {
      Files.delete(link);
    }
    if (Files.notExists(link, LinkOption.NOFOLLOW_LINKS)) {
      Files.createDirectories(requireNonNull(link.getParent()));
      Files.createSymbolicLink(link, user.launcher());
    }
  }

  private static Copy copy(Path folder) {
    return packed(folder, NAME + "/SKILL.md");
  }

  /**
   * The install script. A user's edits to it are kept, and do not make the skill count as edited.
   */
  private static Copy installer(Path folder) {
    return packed(folder, NAME + "/scripts/install.sh");
  }

  private static Copy packed(Path folder, String file) {
    return new Copy(folder.resolve(file), Resources.text(Skills.class, file));
  }
}
