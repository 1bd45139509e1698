package dev.rallish.platform.git;

import java.io.IOException;
import java.nio.file.Path;

/** The older way to call {@link Worktrees} for a session. */
public record Worktree(Repository repository, Path top, Path folder, String branch) {
  public static Worktree add(Repository repository, String sessionId) throws IOException {
    Worktrees.SessionWorktree made = Worktrees.addForSession(repository, sessionId);
    return new Worktree(repository, made.top(), made.folder(), made.branch());
  }

  public void discard() {
    Worktrees.discardForSession(repository, String.valueOf(top.getFileName()));
  }
}
