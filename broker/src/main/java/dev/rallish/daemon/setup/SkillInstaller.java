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
public final class SkillInstaller {
  private static final String NAME = "rallish";
  private static final String SHARED = "agents";

  private final SetupUser user;

  SkillInstaller(SetupUser user) {
    this.user = user;
  }

  /** The target names that {@link #folderOf} accepts. */
  public static List<String> targets() {
    return Stream.concat(
            Arrays.stream(CodingTool.values()).map(CodingTool::word), Stream.of(SHARED))
        .toList();
  }

  /** The two skill folders that together cover every tool. */
  public List<Path> defaultFolders() {
    return List.of(CodingTool.CLAUDE.skills(user), CodingTool.CODEX.skills(user));
  }

  /** Returns the skill folder for a target, which is a tool's name or a path. */
  public Path folderOf(String target, Path cwd) {
    Optional<CodingTool> host =
        target.equalsIgnoreCase(SHARED) ? Optional.of(CodingTool.CODEX) : CodingTool.named(target);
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

  Addon addonIn(Path folder) {
    InstalledFile installedFile = skillFile(folder);
    Addon.InstallState state = installedFile.installState();
    Addon.InstallState installer = installer(folder).installState();
    if (state == Addon.InstallState.PRESENT
        && (installer == Addon.InstallState.ABSENT || installer == Addon.InstallState.OUTDATED)) {
      state = Addon.InstallState.OUTDATED;
    }
    boolean claude = folder.equals(CodingTool.CLAUDE.skills(user));
    return new Addon(
        "skill-" + (claude ? "claude" : SHARED),
        Addon.Kind.SKILL,
        claude
            ? "the rally skill, for Claude Code"
            : "the rally skill, for Codex, Cursor and the rest",
        installedFile.file().toString(),
        state);
  }

  /** Installs the skill in a skill folder, and returns its new state. */
  public Addon install(Path folder, boolean force) throws IOException {
    InstalledFile installedFile = skillFile(folder);
    Addon.InstallState result = installedFile.install(force);
    InstalledFile installer = installer(folder);
    Addon.InstallState script = installer.install(force);
    if (script == Addon.InstallState.ADDED || script == Addon.InstallState.UPDATED) {
      result = result == Addon.InstallState.PRESENT ? Addon.InstallState.UPDATED : result;
    }
    if (installer.file().getFileSystem().supportedFileAttributeViews().contains("posix")) {
      if (script == Addon.InstallState.ADDED) {
        Files.setPosixFilePermissions(
            installer.file(), PosixFilePermissions.fromString("rwx------"));
      }
      // On Windows, creating a link needs a permission that few users have.
      linkLauncher(installer.file().resolveSibling(NAME));
    }
    return addonIn(folder).withState(result);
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

  private static InstalledFile skillFile(Path folder) {
    return bundledFile(folder, NAME + "/SKILL.md");
  }

  /**
   * The install script. A user's edits to it are kept, and do not make the skill count as edited.
   */
  private static InstalledFile installer(Path folder) {
    return bundledFile(folder, NAME + "/scripts/install.sh");
  }

  private static InstalledFile bundledFile(Path folder, String file) {
    return new InstalledFile(folder.resolve(file), Resources.text(SkillInstaller.class, file));
  }
}
