package dev.rallish.engine.runner;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.git.Worktrees;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** Which folders are being edited, and by which session. */
final class FolderClaims {
  private final Map<String, Path> folders = new HashMap<>();

  /** Refuses if another session edits this folder, or one above or below it. */
  synchronized void claim(String sessionId, Path folder) {
    folders.forEach(
        (other, taken) -> {
          if (contains(taken, folder) || contains(folder, taken)) {
            throw Refusal.notNow(
                "session " + other + " is working in " + taken,
                "Use --worktree to work beside it, or wait for it: rallish session wait " + other);
          }
        });
    folders.put(sessionId, folder);
  }

  synchronized void release(String sessionId) {
    folders.remove(sessionId);
  }

  private static boolean contains(Path outer, Path inner) {
    return inner.startsWith(outer) && !Worktrees.leadsIntoWorktree(outer.relativize(inner));
  }
}
