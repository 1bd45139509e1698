package dev.rallish.platform.git;

import static dev.rallish.platform.git.UnstoredFiles.storedPartOf;
import static java.util.stream.Collectors.joining;

import dev.rallish.contract.ChangedFile;
import dev.rallish.platform.workspace.Exclusions;
import dev.rallish.platform.workspace.Fingerprints;
import dev.rallish.platform.workspace.Workspace;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Stores a session's trees as git objects under {@code refs/rallish/<session>/}. The trees contain
 * only the work folder.
 */
public final class Checkpoints implements Workspace {
  public static final String GITLINK = "160000";
  private static final String VERBATIM = "verbatim/";

  private final Repository repository;
  private final Git git;
  private final String refs;
  private final Path scratch;
  private final Exclusions exclusions;
  private final UnstoredFiles unstored;
  private final VerbatimFiles verbatim;
  private final IndexCache indexCache;
  private volatile FolderScan.@Nullable Result last;

  /**
   * What a restore did.
   *
   * @param kept paths that were not changed, because no checkpoint contains their old or new
   *     content
   */
  public record Restored(List<String> paths, List<String> kept) {}

  /** A change, with the mode and id that the path has after it. */
  private record Difference(Change change, String entry) {}

  /**
   * Opens a session's checkpoints.
   *
   * @param scratch a folder that belongs to the session
   * @param indexCache the session's cache, from when its checkpoints were last open
   */
  public Checkpoints(
      Repository repository,
      String sessionId,
      Path scratch,
      Exclusions exclusions,
      IndexCache indexCache) {
    this.indexCache = indexCache;
    this.repository = repository;
    this.git = repository.git();
    this.refs = refsOf(sessionId);
    this.scratch = scratch;
    this.exclusions = exclusions;
    this.unstored = new UnstoredFiles(scratch);
    this.verbatim = new VerbatimFiles(repository, scratch);
  }

  @Override
  public String tree(Map<String, String> artifacts) {
    try (var index = PrivateIndex.in(scratch, git)) {
      FolderScan.Result taken =
          new FolderScan(repository, exclusions, artifacts).run(index, unstored, indexCache);
      last = taken;
      return taken.tree();
    }
  }

  @Override
  public void keep(String name, String tree) {
    FolderScan.Result taken = last;
    keep(
        name,
        tree,
        taken != null && taken.tree().equals(tree)
            ? taken.uncommitted()
            : repository.relativeToFolder(GitStatus.of(repository, git).uncommitted()));
  }

  /** Saves a tree, and the exact bytes that these files have on disk. */
  public void keep(String name, String tree, List<String> paths) {
    commit(name, storedPartOf(tree));
    verbatim
        .treeOfDifferences(storedPartOf(tree), paths)
        .ifPresent(bytes -> commit(VERBATIM + name, bytes));
  }

  @Override
  public String head() {
    return repository.head();
  }

  private void commit(String name, String tree) {
    String commit = Commits.create(git.asRallish(), tree, List.of(), "Checkpoint " + ref(name));
    git.asRallish().run("update-ref", ref(name), commit);
  }

  private static String refsOf(String sessionId) {
    return "refs/rallish/" + sessionId + "/";
  }

  public String ref(String name) {
    return refs + name;
  }

  /** Deletes the session's refs. Git later collects the objects that only these refs used. */
  public void deleteAll() {
    git.runWithInput(
        git.run("for-each-ref", "--format=delete %(refname)", refs)
            .lines()
            .map(line -> line + "\n")
            .collect(joining()),
        "update-ref",
        "--stdin");
  }

  @Override
  public List<Change> changes(String from, String to) {
    return Stream.concat(
            differences(from, to).stream().map(Difference::change),
            unstoredChanges(from, to).stream())
        .toList();
  }

  private List<Change> unstoredChanges(String from, String to) {
    return Fingerprints.changes(unstored.fingerprintsIn(from), unstored.fingerprintsIn(to));
  }

  /**
   * Submodules are left out: only their commit is recorded, and it cannot be restored from here.
   */
  private List<Difference> differences(String from, String to) {
    List<String> fields =
        git.fields("diff-tree", "-r", "-z", "--no-renames", storedPartOf(from), storedPartOf(to));
    var differences = new ArrayList<Difference>();
    for (int i = 0; i < fields.size(); i += 2) {
      // ":MODE MODE ID ID STATUS"
      String[] row = fields.get(i).substring(1).split(" ", -1);
      if (!row[0].equals(GITLINK) && !row[1].equals(GITLINK)) {
        Kind kind =
            row[4].equals("A") ? Kind.ADDED : row[4].equals("D") ? Kind.DELETED : Kind.MODIFIED;
        differences.add(
            new Difference(
                new Change(fields.get(i + 1), kind),
                row[1] + " " + row[3] + "\t" + fields.get(i + 1)));
      }
    }
    return differences;
  }

  /** A change from one tree to another that no agent made. */
  public record ExternalEdit(String from, String to) {}

  /**
   * The tree to compare the agents' work with: the starting tree plus the edits made between turns,
   * so that those edits are not attributed to an agent. A file that an agent had already changed
   * still counts as the agent's work.
   */
  public String baseWithExternalEdits(String start, String tree, List<ExternalEdit> outside) {
    String base = start;
    if (outside.isEmpty()) {
      return base;
    }
    Set<String> externalPaths = paths(changes(base, tree));
    for (ExternalEdit edit : outside) {
      externalPaths.removeAll(paths(changes(base, edit.from())));
      var listing = new HashMap<>(unstored.fingerprintsIn(base));
      Map<String, String> afterEdit = unstored.fingerprintsIn(edit.to());
      externalPaths.forEach(path -> listing.compute(path, (_, _) -> afterEdit.get(path)));
      try (var index = PrivateIndex.in(scratch, git)) {
        index.git().run("read-tree", storedPartOf(base));
        index.put(
            differences(edit.from(), edit.to()).stream()
                .filter(each -> externalPaths.contains(each.change().path()))
                .map(Difference::entry)
                .toList());
        base = unstored.treeId(index.git().run("write-tree"), listing);
      }
    }
    return base;
  }

  private static Set<String> paths(List<Change> changes) {
    return changes.stream().map(Change::path).collect(Collectors.toCollection(HashSet::new));
  }

  /**
   * The stored part of {@code to}, adjusted so that a file that is now only fingerprinted does not
   * look deleted.
   */
  private String comparableTree(String from, String to) {
    Set<String> watched = unstored.fingerprintsIn(to).keySet();
    List<String> entries =
        watched.isEmpty()
            ? List.of()
            : differences(to, from).stream()
                .filter(each -> watched.contains(each.change().path()))
                .map(Difference::entry)
                .toList();
    if (entries.isEmpty()) {
      return storedPartOf(to);
    }
    try (var index = PrivateIndex.in(scratch, git)) {
      index.git().run("read-tree", storedPartOf(to));
      index.put(entries);
      return index.git().run("write-tree");
    }
  }

  /** The changed files, with the numbers of added and removed lines. */
  public List<ChangedFile> stat(String from, String to) {
    if (from.equals(to)) {
      return List.of();
    }
    Stream<ChangedFile> stored =
        git
            .fields(
                "diff-tree",
                "-r",
                "-z",
                "--no-renames",
                "--numstat",
                storedPartOf(from),
                comparableTree(from, to))
            .stream()
            .map(line -> line.split("\t", 3))
            .map(
                row ->
                    row[0].equals("-")
                        ? new ChangedFile(row[2], null, null, true)
                        : new ChangedFile(
                            row[2], Integer.valueOf(row[0]), Integer.valueOf(row[1]), true));
    return Stream.concat(
            stored,
            unstoredChanges(from, to).stream()
                .map(change -> new ChangedFile(change.path(), null, null, false)))
        .toList();
  }

  /**
   * Writes the diff of the stored files.
   *
   * @param binary whether to include binary files, so that git apply can apply the whole patch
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
        storedPartOf(from),
        comparableTree(from, to));
  }

  /**
   * Changes the folder's files from the current tree to the target tree.
   *
   * @param owner the session that saved the target
   * @param name the name under which the target was saved
   */
  public Restored restore(String current, String target, String owner, String name)
      throws IOException {
    try (var index = PrivateIndex.in(scratch, git)) {
      Restored restored =
          new TreeRestorer(repository, index, storedPartOf(target))
              .apply(
                  differences(current, target).stream().map(Difference::change).toList(),
                  unstored.fingerprintsIn(target).keySet());
      verbatim.restore(refsOf(owner) + VERBATIM + name, Set.copyOf(restored.paths()));
      return new Restored(
          restored.paths(),
          Stream.concat(
                  restored.kept().stream(),
                  unstoredChanges(current, target).stream().map(Change::path))
              .distinct()
              .toList());
    }
  }
}
