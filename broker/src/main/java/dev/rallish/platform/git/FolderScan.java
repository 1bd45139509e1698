package dev.rallish.platform.git;

import dev.rallish.platform.workspace.Exclusions;
import dev.rallish.platform.workspace.Fingerprints;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Scans the work folder once, using a private index. */
final class FolderScan {
  private final Repository repository;
  private final Exclusions exclusions;
  private final Map<String, String> artifacts;
  private final Map<String, String> unsaved = new HashMap<>();

  /**
   * The result of a scan.
   *
   * @param uncommitted the files that differ from the last commit, which git alone could not
   *     restore
   */
  record Result(String tree, List<String> uncommitted) {}

  FolderScan(Repository repository, Exclusions exclusions, Map<String, String> artifacts) {
    this.repository = repository;
    this.exclusions = exclusions;
    this.artifacts = artifacts;
  }

  Result run(PrivateIndex index, UnstoredFiles listings, IndexCache indexCache) {
    Git git = index.git();
    Git inFolder = git.in(repository.folder());
    inFolder.requireFolder();
    // A copy of the user's index says which files are tracked, and which do not have to be read.
    index.copy(repository.index());
    SpecialEntries specialEntries = indexCache.specialEntries(repository, index);
    prepare(inFolder, specialEntries, listings);
    GitStatus status = GitStatus.of(repository, git);
    var uncommitted = new ArrayList<>(status.uncommitted());
    if (specialEntries.conflicted() || !status.plain()) {
      git.run("add", "--update");
      status = GitStatus.of(repository, git);
      uncommitted.addAll(status.untracked());
    }
    var stored = new ArrayList<>(status.edited());
    for (String path : repository.relativeToFolder(status.untracked())) {
      if (path.isEmpty() || path.endsWith("/")) {
        watchRepository(path);
      } else if (classify(path, true)) {
        stored.add(repository.prefix() + path);
      }
    }
    git.forPaths(status.deleted(), "update-index", "--force-remove", "-z", "--stdin");
    git.forPaths(stored, "update-index", "--add", "--remove", "--replace", "-z", "--stdin");
    return new Result(
        listings.treeId(indexCache.tree(repository, index, () -> write(git)), unsaved),
        repository.relativeToFolder(uncommitted));
  }

  private String write(Git index) {
    String whole = index.run("write-tree");
    Git git = repository.git();
    return repository.prefix().isEmpty()
        ? whole
        : git.tryRun("rev-parse", "--verify", "-q", whole + ":" + repository.prefix())
            .orElseGet(() -> git.run("mktree"));
  }

  /**
   * Adjusts the index. Otherwise git would skip files marked assume-unchanged or skip-worktree, and
   * would store the board, a team's memory, and any secret that an agent has staged.
   */
  private void prepare(Git index, SpecialEntries specialEntries, UnstoredFiles listings) {
    specialEntries.submodules().forEach(path -> watchRepository(path + "/"));
    // A skipped file that is missing is outside a sparse checkout. It has not been deleted.
    List<String> skipped =
        specialEntries.skipWorktree().stream()
            .filter(
                path -> Files.exists(repository.folder().resolve(path), LinkOption.NOFOLLOW_LINKS))
            .toList();
    var leftOut = new ArrayList<>(specialEntries.secrets());
    leftOut.removeAll(listings.trackedFromTheStart(leftOut));
    leftOut.addAll(specialEntries.bookkeepingFiles());
    index.forPaths(
        specialEntries.assumeUnchanged(), "update-index", "--no-assume-unchanged", "-z", "--stdin");
    index.forPaths(skipped, "update-index", "--no-skip-worktree", "-z", "--stdin");
    index.forPaths(leftOut, "update-index", "--force-remove", "-z", "--stdin");
  }

  private void watchRepository(String prefix) {
    Path top = repository.folder().resolve(prefix);
    if (exclusions.excludes(repository.folder(), prefix, 1) || !Files.exists(top.resolve(".git"))) {
      return;
    }
    String files =
        repository
            .git()
            .in(top)
            .tryRun("ls-files", "-z", "--cached", "--others", "--exclude-standard")
            .orElse("");
    for (String name : files.isEmpty() ? List.<String>of() : List.of(files.split("\0"))) {
      if (Files.isDirectory(top.resolve(name), LinkOption.NOFOLLOW_LINKS)) {
        watchRepository(prefix + name + (name.endsWith("/") ? "" : "/"));
      } else {
        classify(prefix + name, false);
      }
    }
  }

  /**
   * Returns whether to store the file. If the file is only watched, this records its fingerprint.
   */
  private boolean classify(String path, boolean mayStore) {
    try {
      Path file = repository.folder().resolve(path);
      BasicFileAttributes attributes =
          Files.readAttributes(file, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
      if (attributes.isOther()
          || exclusions.excludes(repository.folder(), path, attributes.size())
          || Fingerprints.isArtifact(artifacts, repository.folder(), path)) {
        return false;
      }
      if (mayStore
          && Exclusions.mayStore(path, attributes.size())
          && (attributes.isSymbolicLink() || Files.isReadable(file))) {
        return true;
      }
      // A submodule may be too large to read on every turn.
      unsaved.put(path, mayStore ? Fingerprints.of(file) : Fingerprints.of(attributes));
    } catch (IOException | InvalidPathException e) {
      // The file was deleted after it was listed, or its name is not UTF-8. In the second case, at
      // least record the name.
      if (path.indexOf('\uFFFD') >= 0) {
        unsaved.put(path, "unreadable");
      }
    }
    return false;
  }
}
