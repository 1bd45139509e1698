package dev.rallish.platform.workspace;

import java.util.List;
import java.util.Map;

/** A session's folder. Every method may be called from any thread. */
public interface Workspace {

  /** For a session that does not depend on the folder's content. */
  Workspace UNWATCHED = _ -> "unwatched";

  /**
   * An id of the folder's content as it is now.
   *
   * @param artifacts untracked files to leave out while they have these fingerprints
   */
  String tree(Map<String, String> artifacts);

  /** What differs between two recent trees. */
  default List<Change> changes(String from, String to) {
    return List.of();
  }

  /** Saves a tree permanently under this name, if the workspace has checkpoints. */
  default void keep(String name, String tree) {}

  /** Describes the branch and commit that are checked out. Empty outside git. */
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
