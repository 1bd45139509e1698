package dev.rallish.platform.git;

import static dev.rallish.platform.git.Unsaved.storedPartOf;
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
 * A session's trees, as git objects under {@code refs/rallish/<session>/}. They hold the work
 * folder only.
 */
public final class Checkpoints implements Workspace {
  static final String GITLINK = "160000";
  private static final String VERBATIM = "verbatim/";

  private final Repository repository;
  private final Git git;
  private final String refs;
  private final Path scratch;
  private final Exclusions exclusions;
  private final Unsaved unsaved;
  private final Verbatim verbatim;
  private final Memory memory;
  private volatile Snapshot.@Nullable Taken last;

  /**
   * What a restore did.
   *
   * @param kept paths left alone, because no checkpoint holds what is or was there
   */
  public record Restored(List<String> paths, List<String> kept) {}

  /** A change, with the mode and id that the path has after it. */
  private record Difference(Change change, String entry) {}

  /**
   * Opens a session's checkpoints.
   *
   * @param scratch a folder of the session's own
   * @param memory the session's, from when they were last open
   */
  public Checkpoints(
      Repository repository, String sessionId, Path scratch, Exclusions exclusions, Memory memory) {
    this.memory = memory;
    this.repository = repository;
    this.git = repository.git();
    this.refs = refsOf(sessionId);
    this.scratch = scratch;
    this.exclusions = exclusions;
    this.unsaved = new Unsaved(scratch);
    this.verbatim = new Verbatim(repository, scratch);
  }

  @Override
  public String tree(Map<String, String> artifacts) {
    try (var index = PrivateIndex.in(scratch, git)) {
      Snapshot.Taken taken =
          new Snapshot(repository, exclusions, artifacts).take(index, unsaved, memory);
      last = taken;
      return taken.tree();
    }
  }

  @Override
  public void keep(String name, String tree) {
    Snapshot.Taken taken = last;
    keep(
        name,
        tree,
        taken != null && taken.tree().equals(tree)
            ? taken.uncommitted()
            : repository.fromFolder(Status.of(repository, git).uncommitted()));
  }

  /** Keeps a tree, and these files of it byte for byte as they are on disk. */
  public void keep(String name, String tree, List<String> paths) {
    commit(name, storedPartOf(tree));
    verbatim.beside(storedPartOf(tree), paths).ifPresent(bytes -> commit(VERBATIM + name, bytes));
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

  @Override
  public List<Change> changes(String from, String to) {
    return Stream.concat(
            differences(from, to).stream().map(Difference::change),
            unsavedChanges(from, to).stream())
        .toList();
  }

  private List<Change> unsavedChanges(String from, String to) {
    return Fingerprints.changes(unsaved.in(from), unsaved.in(to));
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
  public record Edit(String from, String to) {}

  /**
   * The tree to compare the work with: its base, with what changed between turns taken in, so that
   * this is not put down to an agent. A file that an agent had changed by then stays the agent's.
   */
  public String agentsBase(String start, String tree, List<Edit> outside) {
    String base = start;
    if (outside.isEmpty()) {
      return base;
    }
    Set<String> open = paths(changes(base, tree));
    for (Edit edit : outside) {
      open.removeAll(paths(changes(base, edit.from())));
      var listing = new HashMap<>(unsaved.in(base));
      Map<String, String> then = unsaved.in(edit.to());
      open.forEach(path -> listing.compute(path, (_, _) -> then.get(path)));
      try (var index = PrivateIndex.in(scratch, git)) {
        index.git().run("read-tree", storedPartOf(base));
        index.put(
            differences(edit.from(), edit.to()).stream()
                .filter(each -> open.contains(each.change().path()))
                .map(Difference::entry)
                .toList());
        base = unsaved.id(index.git().run("write-tree"), listing);
      }
    }
    return base;
  }

  private static Set<String> paths(List<Change> changes) {
    return changes.stream().map(Change::path).collect(Collectors.toCollection(HashSet::new));
  }

  /**
   * The stored part of {@code to}, in which a file that is now only watched does not look deleted.
   */
  private String comparable(String from, String to) {
    Set<String> watched = unsaved.in(to).keySet();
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

  /** The diff's shape. */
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
                comparable(from, to))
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
            unsavedChanges(from, to).stream()
                .map(change -> new ChangedFile(change.path(), null, null, false)))
        .toList();
  }

  /**
   * Writes the diff of the stored files.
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
        storedPartOf(from),
        comparable(from, to));
  }

  /**
   * Turns the folder from the tree that it is into another.
   *
   * @param owner the session that kept the target
   * @param name under which it was kept
   */
  public Restored restore(String current, String target, String owner, String name)
      throws IOException {
    try (var index = PrivateIndex.in(scratch, git)) {
      Restored restored =
          new Restoration(repository, index, storedPartOf(target))
              .apply(
                  differences(current, target).stream().map(Difference::change).toList(),
                  unsaved.in(target).keySet());
      verbatim.restore(refsOf(owner) + VERBATIM + name, Set.copyOf(restored.paths()));
      return new Restored(
          restored.paths(),
          Stream.concat(
                  restored.kept().stream(),
                  unsavedChanges(current, target).stream().map(Change::path))
              .distinct()
              .toList());
    }
  }
}
