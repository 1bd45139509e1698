package dev.rallish.git;

import java.nio.file.Path;
import java.util.List;
import java.util.UUID;

/** An index of rallish's own, deleted when it is closed. Its git runs at the work tree's top. */
record PrivateIndex(Git git, Path file) implements AutoCloseable {
  static PrivateIndex in(Path scratch, Git git) {
    Path file = scratch.resolve("index-" + UUID.randomUUID());
    return new PrivateIndex(git.with("GIT_INDEX_FILE", file.toString()), file);
  }

  /** Sets entries, each written as "MODE ID\tPATH". The mode 0 removes one. */
  void put(List<String> entries) {
    git.forPaths(entries, "update-index", "--add", "--replace", "-z", "--index-info");
  }

  @Override
  public void close() {
    file.toFile().delete();
  }
}
