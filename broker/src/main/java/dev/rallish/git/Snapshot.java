package dev.rallish.git;

import dev.rallish.workspace.Exclusions;
import dev.rallish.workspace.Fingerprints;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One look at the work folder, through a private index. */
final class Snapshot {
  private final Repository repository;
  private final Exclusions exclusions;
  private final Map<String, String> artifacts;
  private final Map<String, String> unsaved = new HashMap<>();

  Snapshot(Repository repository, Exclusions exclusions, Map<String, String> artifacts) {
    this.repository = repository;
    this.exclusions = exclusions;
    this.artifacts = artifacts;
  }

  /** Returns the tree's id. */
  String take(PrivateIndex index, Unsaved listings) {
    // A copy of the user's index knows what is tracked, and which files need no reading.
    copyUsersIndex(index.file());
    Git inFolder = index.git().in(repository.folder());
    prepare(inFolder, listings);
    index.git().run("add", "--update");
    var untracked = new ArrayList<String>();
    for (String path : inFolder.fields("ls-files", "-z", "--others", "--exclude-standard")) {
      // Git lists a repository inside this one as a folder.
      if (path.endsWith("/")) {
        watchRepository(path);
      } else if (sort(path, true)) {
        untracked.add(path);
      }
    }
    inFolder.forPaths(untracked, "update-index", "--add", "--remove", "--replace", "-z", "--stdin");
    String whole = index.git().run("write-tree");
    Git git = repository.git();
    return listings.id(
        repository.prefix().isEmpty()
            ? whole
            : git.ask("rev-parse", "--verify", "-q", whole + ":" + repository.prefix())
                .orElseGet(() -> git.run("mktree")),
        unsaved);
  }

  /**
   * Git would not look at a file that the user has marked assume-unchanged or skip-worktree, and
   * would store a secret that an agent has staged.
   */
  private void prepare(Git index, Unsaved listings) {
    var secrets = new ArrayList<String>();
    var assumed = new ArrayList<String>();
    var skipped = new ArrayList<String>();
    for (String entry : index.fields("ls-files", "-z", "-v", "--stage")) {
      char tag = entry.charAt(0);
      String path = entry.substring(entry.indexOf('\t') + 1);
      if (Character.isLowerCase(tag)) {
        assumed.add(path);
      }
      // One that is absent lies outside a sparse checkout, and has not been deleted.
      if (Character.toUpperCase(tag) == 'S'
          && Files.exists(repository.folder().resolve(path), LinkOption.NOFOLLOW_LINKS)) {
        skipped.add(path);
      }
      if (Exclusions.looksSecret(path)) {
        secrets.add(path);
      }
      if (entry.startsWith(Checkpoints.GITLINK, 2)) {
        watchRepository(path + "/");
      }
    }
    index.forPaths(assumed, "update-index", "--no-assume-unchanged", "-z", "--stdin");
    index.forPaths(skipped, "update-index", "--no-skip-worktree", "-z", "--stdin");
    secrets.removeAll(listings.trackedFromTheStart(secrets));
    index.forPaths(secrets, "update-index", "--force-remove", "-z", "--stdin");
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

  /** Returns whether the file is to be stored. If it is only to be watched, it is noted. */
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
      // It has gone since it was listed, or its name is not UTF-8. That can at least be named.
      if (path.indexOf('\uFFFD') >= 0) {
        unsaved.put(path, "unreadable");
      }
    }
    return false;
  }

  private void copyUsersIndex(Path to) {
    try {
      // With its time, from which git tells the entries that it must not trust.
      Files.copy(repository.index(), to, StandardCopyOption.COPY_ATTRIBUTES);
    } catch (NoSuchFileException e) {
      // Nothing has been added yet.
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
