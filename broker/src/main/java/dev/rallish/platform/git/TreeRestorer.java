package dev.rallish.platform.git;

import static java.util.Objects.requireNonNull;

import dev.rallish.platform.home.Home;
import dev.rallish.platform.workspace.Workspace.Change;
import dev.rallish.platform.workspace.Workspace.Kind;
import java.io.IOException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Restores the work folder's files from a git tree. It touches only the paths that differ. */
final class TreeRestorer {
  private final Repository repository;
  private final Git index;
  private final List<String> restored = new ArrayList<>();
  private final List<String> kept = new ArrayList<>();

  TreeRestorer(Repository repository, PrivateIndex index, String target) {
    this.repository = repository;
    this.index = index.git();
    this.index.run(
        "read-tree",
        repository.prefix().isEmpty() ? "--reset" : "--prefix=" + repository.prefix(),
        target);
  }

  /**
   * Applies the changes.
   *
   * @param unstoredAtTarget files that existed at the target checkpoint but are not stored in it
   */
  Checkpoints.Restored apply(List<Change> changes, Set<String> unstoredAtTarget)
      throws IOException {
    // Restore the ignore rules first. The files that they match may have existed at the target
    // checkpoint without being recorded.
    Map<Boolean, List<Change>> rules =
        changes.stream()
            .collect(
                Collectors.partitioningBy(change -> ("/" + change.path()).endsWith("/.gitignore")));
    List<Change> first = requireNonNull(rules.get(true));
    var rest = new ArrayList<>(requireNonNull(rules.get(false)));
    var protectedPaths = new HashSet<>(unstoredAtTarget);
    for (Change change : first) {
      if (change.kind() == Kind.ADDED && obstructed(change.path())) {
        rest.add(change);
      } else {
        applyChanges(List.of(change), protectedPaths);
      }
    }
    protectedPaths.addAll(
        ignored(
            rest.stream()
                .filter(change -> change.kind() == Kind.DELETED)
                .map(Change::path)
                .toList()));
    applyChanges(rest, protectedPaths);
    return new Checkpoints.Restored(
        restored.stream().sorted().toList(), kept.stream().sorted().toList());
  }

  private void applyChanges(List<Change> changes, Set<String> protectedPaths) throws IOException {
    for (Change change : changes) {
      if (change.kind() == Kind.DELETED && protectedPaths.contains(change.path())) {
        kept.add(change.path());
      } else if (change.kind() == Kind.DELETED) {
        delete(repository.folder().resolve(change.path()));
        restored.add(change.path());
      }
    }
    var written = new ArrayList<String>();
    for (Change change : changes) {
      if (change.kind() == Kind.ADDED && obstructed(change.path())) {
        kept.add(change.path());
      } else if (change.kind() != Kind.DELETED) {
        written.add(repository.prefix() + change.path());
        restored.add(change.path());
      }
    }
    var modes = new HashMap<Path, Set<PosixFilePermission>>();
    for (Path file : written.stream().map(repository.top()::resolve).toList()) {
      if (Home.UNIX && isFile(file)) {
        modes.put(file, Files.getPosixFilePermissions(file));
      }
    }
    index.forPaths(written, "checkout-index", "--force", "-z", "--stdin");
    for (Map.Entry<Path, Set<PosixFilePermission>> before : modes.entrySet()) {
      keepPrivate(before.getKey(), before.getValue());
    }
  }

  /**
   * Git creates a new file and knows only its executable bit, so a private file would become
   * readable by others.
   */
  private static void keepPrivate(Path file, Set<PosixFilePermission> before) throws IOException {
    if (isFile(file)) {
      var mode = new HashSet<>(Files.getPosixFilePermissions(file));
      mode.removeIf(
          permission ->
              !before.contains(permission)
                  && permission != PosixFilePermission.OWNER_EXECUTE
                  && !(permission == PosixFilePermission.GROUP_EXECUTE
                      && before.contains(PosixFilePermission.GROUP_READ))
                  && !(permission == PosixFilePermission.OTHERS_EXECUTE
                      && before.contains(PosixFilePermission.OTHERS_READ))
                  && permission != PosixFilePermission.OWNER_WRITE);
      Files.setPosixFilePermissions(file, mode);
    }
  }

  private static boolean isFile(Path path) {
    return Files.isRegularFile(path, LinkOption.NOFOLLOW_LINKS);
  }

  private List<String> ignored(List<String> paths) {
    // "./" keeps a name that starts with a colon from being read as a pattern.
    return index
        .in(repository.folder())
        .selectPaths(
            paths.stream().map(path -> "./" + path).toList(), "check-ignore", "-z", "--stdin")
        .stream()
        .map(path -> path.substring(2))
        .toList();
  }

  private boolean obstructed(String relative) {
    Path path = repository.folder().resolve(relative);
    for (Path parent = path.getParent();
        parent != null && !parent.equals(repository.folder());
        parent = parent.getParent()) {
      if (Files.exists(parent, LinkOption.NOFOLLOW_LINKS)
          && !Files.isDirectory(parent, LinkOption.NOFOLLOW_LINKS)) {
        return true;
      }
    }
    return Files.exists(path, LinkOption.NOFOLLOW_LINKS);
  }

  /** Deletes the file, and the folders that it leaves empty. */
  private void delete(Path file) throws IOException {
    try {
      for (Path path = file;
          path != null && !path.equals(repository.folder());
          path = path.getParent()) {
        Files.deleteIfExists(path);
      }
    } catch (DirectoryNotEmptyException e) {
      // The first folder that is not empty stays, and so do its parents.
    }
  }
}
