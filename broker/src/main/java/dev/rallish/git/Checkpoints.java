package dev.rallish.git;

import static java.util.stream.Collectors.joining;

import dev.rallish.contract.ChangedFile;
import dev.rallish.workspace.Exclusions;
import dev.rallish.workspace.Workspace;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.BiFunction;

/**
 * A session's trees, as git objects under {@code refs/rallish/<session>/}. They hold the work
 * folder only.
 */
public final class Checkpoints implements Workspace {
  private static final String GITLINK = "160000";

  private final Repository repository;
  private final Git git;
  private final String refs;
  private final Path scratch;
  private final Exclusions exclusions;

  /**
   * Opens a session's checkpoints.
   *
   * @param scratch a folder for private indexes
   */
  public Checkpoints(Repository repository, String sessionId, Path scratch, Exclusions exclusions) {
    this.repository = repository;
    this.git = repository.git();
    this.refs = "refs/rallish/" + sessionId + "/";
    this.scratch = scratch;
    this.exclusions = exclusions;
  }

  @Override
  public String tree(Set<String> artifacts) {
    return withIndex(
        (index, file) -> {
          // A copy of the user's index knows what is tracked, and which files need no reading.
          copyUsersIndex(file);
          index.run("add", "--update");
          List<String> untracked =
              index
                  .in(repository.folder())
                  .fields("ls-files", "-z", "--others", "--exclude-standard")
                  .stream()
                  .filter(path -> !artifacts.contains(path) && belongs(path))
                  .toList();
          if (!untracked.isEmpty()) {
            index
                .in(repository.folder())
                .feed(
                    nulTerminated(untracked),
                    "update-index",
                    "--add",
                    "--remove",
                    "--replace",
                    "-z",
                    "--stdin");
          }
          String whole = index.run("write-tree");
          return repository.prefix().isEmpty()
              ? whole
              : git.ask("rev-parse", "--verify", "-q", whole + ":" + repository.prefix())
                  .orElseGet(() -> git.run("mktree"));
        });
  }

  @Override
  public void keep(String name, String tree) {
    String commit =
        git.asRallish().run("commit-tree", "--no-gpg-sign", "-m", "Checkpoint " + ref(name), tree);
    git.asRallish().run("update-ref", ref(name), commit);
  }

  public String ref(String name) {
    return refs + name;
  }

  /** Deletes the session's refs. Git collects what only they held. */
  public void forget() {
    git.feed(
        git.run("for-each-ref", "--format=delete %(refname)", refs)
            .lines()
            .map(line -> line + "\n")
            .collect(joining()),
        "update-ref",
        "--stdin");
  }

  /**
   * Submodules are left out: only their commit is recorded, and it cannot be restored from here.
   */
  @Override
  public List<Change> changes(String from, String to) {
    List<String> fields = git.fields("diff-tree", "-r", "-z", "--no-renames", from, to);
    var changes = new ArrayList<Change>();
    for (int i = 0; i < fields.size(); i += 2) {
      String record = fields.get(i);
      if (!record.startsWith(GITLINK, 1) && !record.startsWith(GITLINK, 8)) {
        changes.add(
            new Change(
                fields.get(i + 1),
                record.endsWith("A")
                    ? Kind.ADDED
                    : record.endsWith("D") ? Kind.DELETED : Kind.MODIFIED));
      }
    }
    return changes;
  }

  /** The diff's shape. */
  public List<ChangedFile> stat(String from, String to) {
    if (from.equals(to)) {
      return List.of();
    }
    return git.fields("diff-tree", "-r", "-z", "--no-renames", "--numstat", from, to).stream()
        .map(line -> line.split("\t", 3))
        .map(
            row ->
                row[0].equals("-")
                    ? new ChangedFile(row[2], null, null)
                    : new ChangedFile(row[2], Integer.valueOf(row[0]), Integer.valueOf(row[1])))
        .toList();
  }

  /**
   * Writes the diff.
   *
   * @param binary whether binary files are written out, so that git apply can take it whole
   */
  public void patch(String from, String to, boolean binary, OutputStream out) {
    git.stream(
        "",
        out,
        "diff-tree",
        "-r",
        "-M",
        "--no-ext-diff",
        "--no-textconv",
        binary ? "--binary" : "-p",
        from,
        to);
  }

  /**
   * Turns the folder from the tree that it is into another, touching only the paths that differ.
   *
   * @return the paths left alone because something that is in no checkpoint stands in their way
   */
  public List<String> restore(String current, String target) throws IOException {
    List<Change> changes = changes(current, target);
    for (Change change : changes) {
      if (change.kind() == Kind.DELETED) {
        delete(repository.folder().resolve(change.path()));
      }
    }
    var kept = new ArrayList<String>();
    var written = new ArrayList<String>();
    for (Change change : changes) {
      if (change.kind() == Kind.ADDED && obstructed(change.path())) {
        kept.add(change.path());
      } else if (change.kind() != Kind.DELETED) {
        written.add(repository.prefix() + change.path());
      }
    }
    withIndex(
        (index, _) -> {
          index.run(
              "read-tree",
              repository.prefix().isEmpty() ? "--reset" : "--prefix=" + repository.prefix(),
              target);
          return index.feed(nulTerminated(written), "checkout-index", "--force", "-z", "--stdin");
        });
    return kept;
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
      // The first folder that holds something else stays, with all above it.
    }
  }

  private boolean belongs(String untracked) {
    try {
      BasicFileAttributes file =
          Files.readAttributes(
              repository.folder().resolve(untracked),
              BasicFileAttributes.class,
              LinkOption.NOFOLLOW_LINKS);
      // Git lists a repository inside this one as a folder.
      boolean storable =
          file.isSymbolicLink()
              || (file.isRegularFile() && Files.isReadable(repository.folder().resolve(untracked)));
      return storable && !exclusions.cover(repository.folder(), untracked, file.size());
    } catch (IOException | InvalidPathException e) {
      return false;
    }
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

  private String withIndex(BiFunction<Git, Path, String> work) {
    Path file = scratch.resolve("index-" + UUID.randomUUID());
    try {
      return work.apply(git.with("GIT_INDEX_FILE", file.toString()), file);
    } finally {
      file.toFile().delete();
    }
  }

  private static String nulTerminated(List<String> paths) {
    return paths.stream().map(path -> path + "\0").collect(joining());
  }
}
