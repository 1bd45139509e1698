package dev.rallish.engine.runner;

import dev.rallish.adapters.process.Launcher;
import dev.rallish.contract.Refusal;
import dev.rallish.engine.session.Plan;
import dev.rallish.engine.session.Progress;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.session.WorkLocation;
import dev.rallish.engine.store.SessionFolder;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.git.Checkpoints;
import dev.rallish.platform.git.IndexCache;
import dev.rallish.platform.git.Repository;
import dev.rallish.platform.workspace.Exclusions;
import dev.rallish.platform.workspace.PlainFolder;
import dev.rallish.platform.workspace.Workspace;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Opens a session's folder in the way that its plan requires. */
public final class Workspaces {
  private static final Duration GIT_TIMEOUT = Duration.ofSeconds(15);
  private static final int MAX_CACHES = 64;

  private final Exclusions exclusions;
  private final LinkedHashMap<String, IndexCache> caches = new LinkedHashMap<>();

  private final Launcher launcher;

  public Workspaces(Exclusions exclusions, Launcher launcher) {
    this.launcher = launcher;
    this.exclusions = exclusions;
  }

  public Workspace open(Plan plan, SessionFolder files, Environment environment) {
    WorkLocation place = plan.place();
    if (place != null && place.checkpoints()) {
      return checkpoints(plan.id(), Path.of(place.folder()), files, environment);
    }
    boolean matters = plan.rules().hasGoals() || plan.rules().testCommand() != null;
    return place != null && matters
        ? new PlainFolder(Path.of(place.folder()), exclusions)
        : Workspace.UNWATCHED;
  }

  public Checkpoints checkpoints(
      String sessionId, Path folder, SessionFolder files, Environment environment) {
    Repository repository =
        Repository.of(folder, forGit(sessionId, environment))
            .orElseThrow(
                () ->
                    Refusal.failed(
                        folder + " is no longer a git repository",
                        "The session's checkpoints were in it. Restore it, then try again."));
    return new Checkpoints(repository, sessionId, files.path(), exclusions, cacheOf(sessionId));
  }

  /**
   * Each turn of a live seat opens the folder again. The least recently opened session is removed
   * from the cache.
   */
  private synchronized IndexCache cacheOf(String sessionId) {
    IndexCache indexCache = caches.computeIfAbsent(sessionId, _ -> new IndexCache());
    caches.putLast(sessionId, indexCache);
    if (caches.size() > MAX_CACHES) {
      caches.pollFirstEntry();
    }
    return indexCache;
  }

  public Exclusions exclusions() {
    return exclusions;
  }

  /** The environment for git processes, which must not outlive the daemon. */
  public Map<String, String> forGit(String sessionId, Environment environment) {
    try {
      var variables = new HashMap<>(environment.basics());
      variables.putAll(launcher.adopt("git-" + sessionId));
      return variables;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Runs work that others wait for, such as a stop. Any git process of this session that hangs
   * meanwhile is killed.
   */
  <T> T withGitTimeout(String sessionId, Supplier<T> work) {
    var done = new CountDownLatch(1);
    Thread.startVirtualThread(
        () -> {
          try {
            for (Duration wait = GIT_TIMEOUT;
                !done.await(wait.toMillis(), TimeUnit.MILLISECONDS);
                wait = Duration.ofSeconds(1)) {
              launcher.end("git-" + sessionId);
            }
          } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
          }
        });
    try {
      return work.get();
    } finally {
      done.countDown();
    }
  }

  /** The current tree. If it is new to the session, it is saved under the label. */
  public static String snapshot(Workspace workspace, Session session, String label) {
    String tree = workspace.tree(session.metadata().artifacts());
    if (!tree.equals(session.progress().tree())) {
      workspace.keep(nameOf(label, tree), tree);
    }
    return tree;
  }

  /** The tree that an unfinished turn left when its driver was interrupted. */
  static String unfinishedTree(Workspace workspace, Session session) {
    return snapshot(workspace, session, session.baton().turn() + "-unfinished");
  }

  /** The tree at the end of the turn under way, saved under the turn's number. */
  public static String checkpoint(Workspace workspace, Session session) {
    String tree = workspace.tree(session.metadata().artifacts());
    workspace.keep(Integer.toString(session.baton().turn()), tree);
    return tree;
  }

  /** A name that no other tree with this label gets. */
  public static String nameOf(String label, String tree) {
    return label + "-" + tree.substring(0, 8);
  }

  /**
   * The tree to compare the agents' work with, so that edits between turns are not attributed to
   * the agents.
   */
  public static String agentsBase(Checkpoints checkpoints, Progress progress) {
    return checkpoints.baseWithExternalEdits(
        progress.base(),
        progress.tree(),
        progress.outsideEdits().stream()
            .map(edit -> new Checkpoints.ExternalEdit(edit.from(), edit.to()))
            .toList());
  }
}
