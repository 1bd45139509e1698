package dev.rallish.platform.workspace;

import java.util.List;
import java.util.Map;

/** A session's folder. Every method may be called from any thread. */
public interface Workspace {

  /** For a session to which the folder's content makes no difference. */
  Workspace UNWATCHED = _ -> "unwatched";

  /**
   * An id of the folder's content as it is now.
   *
   * @param artifacts untracked files to leave out, for as long as they have these fingerprints
   */
  String tree(Map<String, String> artifacts);

  /** What differs between two recent trees. */
  default List<Change> changes(String from, String to) {
    return List.of();
  }

  /** Keeps a tree for good under this name, if the workspace has checkpoints. */
  default void keep(String name, String tree) {}

  /** The branch and commit that are checked out, in words; empty outside git. */
  default String head() {
    return "";
  }

  /** A path that differs. */
  record Change(String path, Kind kind) {}

  /** How a path differs. */
  enum Kind {
    ADDED,
    MODIFIED,
    DELETED
  }
}
