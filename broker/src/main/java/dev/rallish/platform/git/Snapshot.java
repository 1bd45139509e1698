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
final class Snapshot {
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
  record Taken(String tree, List<String> uncommitted) {}

  Snapshot(Repository repository, Exclusions exclusions, Map<String, String> artifacts) {
    this.repository = repository;
    this.exclusions = exclusions;
    this.artifacts = artifacts;
  }

  Taken take(PrivateIndex index, Unsaved listings, Memory memory) {
    Git git = index.git();
    Git inFolder = git.in(repository.folder());
    inFolder.requireFolder();
    // A copy of the user's index says which files are tracked, and which do not have to be read.
    index.copy(repository.index());
    Survey survey = memory.survey(repository, index);
    prepare(inFolder, survey, listings);
    Status status = Status.of(repository, git);
    var uncommitted = new ArrayList<>(status.uncommitted());
    if (survey.conflicted() || !status.plain()) {
      git.run("add", "--update");
      status = Status.of(repository, git);
      uncommitted.addAll(status.untracked());
    }
    var stored = new ArrayList<>(status.edited());
    for (String path : repository.fromFolder(status.untracked())) {
      if (path.isEmpty() || path.endsWith("/")) {
        watchRepository(path);
      } else if (sort(path, true)) {
        stored.add(repository.prefix() + path);
      }
    }
    git.forPaths(status.deleted(), "update-index", "--force-remove", "-z", "--stdin");
    git.forPaths(stored, "update-index", "--add", "--remove", "--replace", "-z", "--stdin");
    return new Taken(
        listings.id(memory.tree(repository, index, () -> write(git)), unsaved),
        repository.fromFolder(uncommitted));
  }

  private String write(Git index) {
    String whole = index.run("write-tree");
    Git git = repository.git();
    return repository.prefix().isEmpty()
        ? whole
        : git.ask("rev-parse", "--verify", "-q", whole + ":" + repository.prefix())
            .orElseGet(() -> git.run("mktree"));
  }

  /**
   * Adjusts the index. Otherwise git would skip files marked assume-unchanged or skip-worktree, and
   * would store the board, a team's memory, and any secret that an agent has staged.
   */
  private void prepare(Git index, Survey survey, Unsaved listings) {
    survey.submodules().forEach(path -> watchRepository(path + "/"));
    // A skipped file that is missing is outside a sparse checkout. It has not been deleted.
    List<String> skipped =
        survey.skipped().stream()
            .filter(
                path -> Files.exists(repository.folder().resolve(path), LinkOption.NOFOLLOW_LINKS))
            .toList();
    var leftOut = new ArrayList<>(survey.secrets());
    leftOut.removeAll(listings.trackedFromTheStart(leftOut));
    leftOut.addAll(survey.records());
    index.forPaths(survey.assumed(), "update-index", "--no-assume-unchanged", "-z", "--stdin");
    index.forPaths(skipped, "update-index", "--no-skip-worktree", "-z", "--stdin");
    index.forPaths(leftOut, "update-index", "--force-remove", "-z", "--stdin");
  }

  private void watchRepository(String prefix) {
    Path top = repository.folder().resolve(prefix);
    if (exclusions.cover(repository.folder(), prefix, 1) || !Files.exists(top.resolve(".git"))) {
      return;
    }
    String files =
        repository
            .git()
            .in(top)
            .ask("ls-files", "-z", "--cached", "--others", "--exclude-standard")
            .orElse("");
    for (String name : files.isEmpty() ? List.<String>of() : List.of(files.split("\0"))) {
      if (Files.isDirectory(top.resolve(name), LinkOption.NOFOLLOW_LINKS)) {
        watchRepository(prefix + name + (name.endsWith("/") ? "" : "/"));
      } else {
        sort(prefix + name, false);
      }
    }
  }

  /**
   * Returns whether to store the file. If the file is only watched, this records its fingerprint.
   */
  private boolean sort(String path, boolean mayStore) {
    try {
      Path file = repository.folder().resolve(path);
      BasicFileAttributes attributes =
          Files.readAttributes(file, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
      if (attributes.isOther()
          || exclusions.cover(repository.folder(), path, attributes.size())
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
