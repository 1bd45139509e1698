package dev.rallish.repo.team.storage.branch;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.files.AtomicFiles;
import dev.rallish.platform.git.Git;
import dev.rallish.platform.git.MainWorktree;
import dev.rallish.repo.team.files.TeamFolder;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The orphan branch, and a working copy of its files inside the git folder. All reads and edits use
 * the copy. The caller of a method that writes must hold {@link #lock}.
 */
public final class StateBranch {
  public static final String NAME = "squad-state";
  static final String REF = "refs/heads/" + NAME;
  static final String OWN_REFS = "refs/rallish-team/";
  private static final String ORIGIN_REF = "refs/remotes/origin/" + NAME;

  /** The commit that the copy was written from. Any difference from it is a later edit. */
  private static final String COPY_BASE_REF = OWN_REFS + "copy";

  private static final int MAX_SCANNED_BYTES = 1 << 20;

  final GitObjectStore store;
  private final Path common;
  private final TeamFolder workingCopy;

  public StateBranch(MainWorktree repository, Map<String, String> environment) {
    this.common = repository.common();
    Path own = common.resolve("rallish");
    this.store = new GitObjectStore(new Git(repository.top(), environment).asRallish(), own);
    this.workingCopy = new TeamFolder(own.resolve("team"));
  }

  public TeamFolder workingCopy() {
    return workingCopy;
  }

  public Path lock() {
    return store.tempFolder().resolve("team-branch.lock");
  }

  /** Checks for a team without writing anything. */
  public boolean containsTeam() {
    String tip = mayExist() ? tip(store.refs(REF, ORIGIN_REF)) : null;
    return tip != null
        && !store.git().tryRun("ls-tree", "--full-tree", tip, TeamFolder.TEAM).orElse("").isEmpty();
  }

  /** For a repository with no team, explains how to restore a team whose branch was deleted. */
  public Optional<String> deletedBranchHint() {
    return Files.isDirectory(workingCopy.root())
            && store.refs(REF, COPY_BASE_REF).keySet().equals(Set.of(COPY_BASE_REF))
        ? Optional.of(
            "The team's branch was deleted. \"git branch %s %s\" restores it."
                .formatted(NAME, COPY_BASE_REF))
        : Optional.empty();
  }

  /** Every session calls this, and starting git is much slower than reading its files. */
  private boolean mayExist() {
    Path packed = common.resolve("packed-refs");
    try {
      return Stream.of(REF, ORIGIN_REF, "reftable").map(common::resolve).anyMatch(Files::exists)
          || (Files.exists(packed)
              && (Files.size(packed) > MAX_SCANNED_BYTES
                  || Files.readString(packed, StandardCharsets.ISO_8859_1).contains("/" + NAME)));
    } catch (IOException e) {
      return true;
    }
  }

  private static @Nullable String tip(Map<String, String> refs) {
    return refs.containsKey(REF) ? refs.get(REF) : refs.get(ORIGIN_REF);
  }

  /** Whether the copy has all of the branch's changes. */
  public boolean isCopyCurrent() {
    Map<String, String> refs = store.refs(REF, ORIGIN_REF, COPY_BASE_REF);
    return Objects.equals(tip(refs), refs.get(COPY_BASE_REF)) && workingCopy.has(TeamFolder.TEAM);
  }

  /** Commits the changes in the copy, and updates the copy with the changes on the branch. */
  public void sync(String message) throws IOException {
    Map<String, String> refs = store.refs(REF, ORIGIN_REF, COPY_BASE_REF);
    if (!refs.containsKey(REF) && refs.containsKey(ORIGIN_REF) && refs.containsKey(COPY_BASE_REF)) {
      // The branch was deleted, perhaps in a clean-up of all branches, and origin may not have its
      // last commits.
      String restored =
          TreeMerger.ofFiles(store).mergeCommits(refs.get(COPY_BASE_REF), refs.get(ORIGIN_REF));
      move(null, restored);
      refs.put(REF, restored);
    }
    String tip = tip(refs);
    if (tip == null && refs.containsKey(COPY_BASE_REF)) {
      setAside();
    }
    Map<String, GitObjectStore.Blob> files =
        store.add(workingCopy.root(), TeamFiles.in(workingCopy.root()));
    Map<String, GitObjectStore.Blob> base = copyableFiles(store.tree(refs.get(COPY_BASE_REF)));
    if (!files.containsKey(TeamFolder.TEAM)) {
      // A copy without its roster is damaged, so its missing files are restored, not deleted from
      // the branch.
      base.keySet().retainAll(files.keySet());
    }
    Map<String, GitObjectStore.Blob> committed = store.tree(tip);
    Map<String, GitObjectStore.Blob> merged =
        TreeMerger.ofFiles(store).merge(base, files, committed);
    String next =
        merged.equals(committed)
            ? tip
            : store.commit(merged, message, tip == null ? List.of() : List.of(tip));
    if (next == null) {
      return;
    }
    move(refs.get(REF), next);
    write(files, copyableFiles(merged));
    if (!next.equals(refs.get(COPY_BASE_REF))) {
      store.git().run("update-ref", COPY_BASE_REF, next);
    }
  }

  /**
   * Moves the copy aside after the branch was deleted, because it may contain edits that exist
   * nowhere else.
   */
  private void setAside() throws IOException {
    if (Files.exists(workingCopy.root())) {
      AtomicFiles.move(
          workingCopy.root(), store.tempFolder().resolve("team-deleted-" + UUID.randomUUID()));
    }
    store.git().run("update-ref", "-d", COPY_BASE_REF);
  }

  /** Links, and paths that would lead out of the copy, stay on the branch and are not copied. */
  private static Map<String, GitObjectStore.Blob> copyableFiles(
      Map<String, GitObjectStore.Blob> tree) {
    var files = new TreeMap<>(tree);
    files
        .entrySet()
        .removeIf(each -> !each.getValue().isFile() || !TeamFiles.allows(each.getKey()));
    return files;
  }

  void move(@Nullable String old, String commit) {
    if (commit.equals(old)) {
      return;
    }
    String worktree = store.git().run("for-each-ref", "--format=%(worktreepath)", REF);
    if (!worktree.isBlank()) {
      throw Refusal.notNow(
          "the team's branch " + NAME + " is checked out in " + worktree,
          "Switch to another branch there. The team's files can be edited in "
              + workingCopy.root());
    }
    store.move(REF, old, commit);
  }

  private void write(
      Map<String, GitObjectStore.Blob> present, Map<String, GitObjectStore.Blob> wanted)
      throws IOException {
    for (String path : present.keySet()) {
      if (!wanted.containsKey(path)) {
        TeamFiles.delete(workingCopy, path);
      }
    }
    var changed = new TreeMap<>(wanted);
    present.forEach(changed::remove);
    Map<String, byte[]> contents = store.read(changed.values());
    for (Map.Entry<String, GitObjectStore.Blob> each : changed.entrySet()) {
      workingCopy.write(each.getKey(), requireNonNull(contents.get(each.getValue().id())));
      workingCopy
          .path(each.getKey())
          .toFile()
          .setExecutable(each.getValue().mode().equals(GitObjectStore.EXECUTABLE));
    }
  }
}
