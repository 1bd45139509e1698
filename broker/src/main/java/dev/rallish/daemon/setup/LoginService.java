package dev.rallish.daemon.setup;

import dev.rallish.contract.Refusal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Installs and removes the file that starts the daemon at login. It does not run systemctl or
 * launchctl.
 */
public final class LoginService {
  /**
   * The variables needed to find the tools and Java. API keys are left out, because people share
   * service files.
   */
  private static final List<String> COPIED_VARIABLES = List.of("PATH", "JAVA_HOME", "RALLISH_JDKS");

  private final SetupUser user;
  private final InitSystem init;

  /** What happened to the file. */
  public enum State {
    ADDED,
    UPDATED,
    PRESENT,
    /** Edited by the user, so it was not changed. */
    EDITED,
    REMOVED,
    ABSENT
  }

  /**
   * What was done.
   *
   * @param next the shell command that the user should run next
   */
  public record Outcome(String path, State state, @Nullable String next) {}

  /** For the system with this {@code os.name}. */
  public LoginService(SetupUser user, String system) {
    this.user = user;
    this.init = InitSystem.of(system);
  }

  /**
   * Writes the file. An edited file is replaced only with {@code force}, and is backed up first.
   */
  public Outcome install(boolean force) throws IOException {
    if (!user.launcher().isAbsolute()) {
      throw Refusal.failed(
          "the jar was started without a launcher, so a service would have no program to run",
          "Run this through the installed rallish command, or scripts/rallish.");
    }
    Map<String, String> variables = variables();
    variables.forEach(LoginService::requireOneLine);
    requireOneLine("the launcher's path", user.launcher().toString());
    // launchd opens the log in the home folder before the daemon can create that folder.
    user.home().secure();
    String enable = init.enable(user);
    return switch (new InstalledFile(init.file(user), init.text(user, variables)).install(force)) {
      case EDITED -> outcome(State.EDITED, null);
      case PRESENT -> outcome(State.PRESENT, enable);
      case ADDED, ABSENT -> outcome(State.ADDED, enable);
      case UPDATED, OUTDATED -> outcome(State.UPDATED, init.unload() + "; " + enable);
    };
  }

  /**
   * Removes the file. An edited file is removed only with {@code force}, and is backed up first.
   */
  public Outcome uninstall(boolean force) throws IOException {
    Path file = init.file(user);
    Addon.InstallState before = new InstalledFile(file, init.text(user, variables())).remove(force);
    if (before == Addon.InstallState.EDITED && !force) {
      return outcome(State.EDITED, null);
    }
    // Remove the link that `systemctl enable` created. systemctl cannot disable a unit whose file
    // is deleted.
    Path enabled = file.resolveSibling("default.target.wants").resolve(file.getFileName());
    if (Files.isSymbolicLink(enabled)) {
      Files.delete(enabled);
    }
    return before == Addon.InstallState.ABSENT
        ? outcome(State.ABSENT, null)
        : outcome(State.REMOVED, init.unload());
  }

  private Map<String, String> variables() {
    var variables = new TreeMap<>(user.environment());
    variables.keySet().retainAll(COPIED_VARIABLES);
    variables.put("RALLISH_HOME", user.home().root().toString());
    return variables;
  }

  private static void requireOneLine(String name, String value) {
    if (value.chars().anyMatch(Character::isISOControl)) {
      throw Refusal.invalid(
          name
              + " has a line break or another control character, which a service file cannot contain",
          "Remove the character, and try again.");
    }
  }

  private Outcome outcome(State state, @Nullable String next) {
    return new Outcome(init.file(user).toString(), state, next);
  }
}
