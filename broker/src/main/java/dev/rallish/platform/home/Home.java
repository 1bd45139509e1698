package dev.rallish.platform.home;

import com.sun.security.auth.module.UnixSystem;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.files.PrivateFiles;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** The folder that contains one daemon's state. */
public record Home(Path root) {
  /** Whether files have uids and modes. On Windows they have neither. */
  public static final boolean UNIX =
      FileSystems.getDefault().supportedFileAttributeViews().contains("unix");

  private static final int STICKY = 0x200;

  /** The home that this environment names. A relative path is resolved against {@code cwd}. */
  public static Home of(Map<String, String> environment, Path cwd) {
    String named = environment.getOrDefault("RALLISH_HOME", "");
    Path root =
        named.isEmpty()
            ? Path.of(environment.getOrDefault("HOME", System.getProperty("user.home")), ".rallish")
            : Path.of(named);
    return new Home(cwd.resolve(root).normalize());
  }

  /** Creates the home if needed, and makes it private to the user. */
  public void secure() throws IOException {
    PrivateFiles.createFolder(root);
    if (!UNIX || isShared()) {
      return;
    }
    if ((int) Files.getAttribute(root, "unix:uid") != new UnixSystem().getUid()) {
      throw Refusal.failed(
          root + " belongs to another user", "Set RALLISH_HOME to a folder of your own.");
    }
    PrivateFiles.restrict(root);
  }

  /**
   * Whether the folder has other uses, like /tmp or the user's own home. The permissions of such a
   * folder must not be changed.
   */
  public boolean isShared() throws IOException {
    return UNIX
        && (((int) Files.getAttribute(root, "unix:mode") & STICKY) != 0
            || root.equals(Path.of(System.getProperty("user.home"))));
  }

  /** Where the socket is, unless the path is too long for one. */
  public Path defaultSocket() {
    return root.resolve("rallish.sock");
  }

  /** Contains the socket's path. */
  public Path socketFile() {
    return root.resolve("socket");
  }

  public Path portFile() {
    return root.resolve("port");
  }

  /** The port to try first at the next start. */
  public Path lastPortFile() {
    return root.resolve("last-port");
  }

  public Path tokenFile() {
    return root.resolve("token");
  }

  /** Exists only while a daemon serves only TCP. The key replaces the socket's permission check. */
  public Path ownerKeyFile() {
    return root.resolve("owner-key");
  }

  /** Locked by the running daemon. It contains the daemon's pid. */
  public Path daemonLock() {
    return root.resolve("daemon.lock");
  }

  /** Locked by the one client that is starting a daemon. */
  public Path startLock() {
    return root.resolve("start.lock");
  }

  public Path daemonLog() {
    return root.resolve("daemon.log");
  }

  public Path config() {
    return root.resolve("config.yaml");
  }

  public Path trustFile() {
    return root.resolve("trusted");
  }

  public Path presets() {
    return root.resolve("presets");
  }

  public Path sessions() {
    return root.resolve("sessions");
  }

  /**
   * Contains an empty file for each running session, so that the daemon reads only their logs when
   * it starts.
   */
  public Path running() {
    return root.resolve("running");
  }

  /** The ledger entries of pruned sessions. */
  public Path ledger() {
    return root.resolve("ledger.jsonl");
  }

  /** When vendors' rate limits reset. */
  public Path rateLimitsFile() {
    return root.resolve("limits.json");
  }

  /** Contains a folder for each board, with its runs and who has read which comments. */
  public Path boards() {
    return root.resolve("boards");
  }

  /** The user's own ground rules, which the agents of every session get. */
  public Path groundRules() {
    return root.resolve("ground-rules.md");
  }

  /** Contains a folder for each personal member, who advises every team. */
  public Path members() {
    return root.resolve("members");
  }

  /**
   * Contains an empty file for each session whose decisions may not be in its team's memory yet.
   */
  public Path pendingDecisions() {
    return root.resolve("minutes");
  }

  public Path plugins() {
    return root.resolve("plugins");
  }

  public Path demos() {
    return root.resolve("demo");
  }

  /** The registered repositories. */
  public Path projectsFile() {
    return root.resolve("projects.json");
  }

  /** Contains the projects that rallish has cloned or created. */
  public Path projects() {
    return root.resolve("projects");
  }

  /** Contains a folder for each repository, with a file for each dispatch. */
  public Path dispatches() {
    return root.resolve("dispatches");
  }

  /** Contains a file for each saved watch, and the name under which this home claims work. */
  public Path watches() {
    return root.resolve("watches");
  }

  /** Contains a log for each job. */
  public Path jobs() {
    return root.resolve("jobs");
  }

  public Path schedules() {
    return root.resolve("schedules.json");
  }

  /** The hashes of the signed-in browsers' credentials. */
  public Path browsers() {
    return root.resolve("browsers.json");
  }
}
