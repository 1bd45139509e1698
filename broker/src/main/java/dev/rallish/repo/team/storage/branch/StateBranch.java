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
  private static final String CLONED = "refs/remotes/origin/" + NAME;

  /** The commit that the copy was written from. Any difference from it is a later edit. */
  private static final String COPIED = OWN_REFS + "copy";

  private static final int MAX_SCANNED_BYTES = 1 << 20;

  final Store store;
  private final Path common;
  private final TeamFolder copy;

  public StateBranch(MainWorktree repository, Map<String, String> environment) {
    this.common = repository.common();
    Path own = common.resolve("rallish");
    this.store = new Store(new Git(repository.top(), environment).asRallish(), own);
    this.copy = new TeamFolder(own.resolve("team"));
  }

  public TeamFolder copy() {
    return copy;
  }

  public Path lock() {
    return store.scratch().resolve("team-branch.lock");
  }

  /** Checks for a team without writing anything. */
  public boolean holdsTeam() {
    String tip = mayExist() ? tip(store.refs(REF, CLONED)) : null;
    return tip != null
        && !store.git().ask("ls-tree", "--full-tree", tip, TeamFolder.TEAM).orElse("").isEmpty();
  }

  /** For a repository with no team, explains how to restore a team whose branch was deleted. */
  public Optional<String> caveat() {
    return Files.isDirectory(copy.root()) && store.refs(REF, COPIED).keySet().equals(Set.of(COPIED))
        ? Optional.of(
            "The team's branch was deleted. \"git branch %s %s\" restores it."
                .formatted(NAME, COPIED))
        : Optional.empty();
  }

  /** Every session calls this, and starting git is much slower than reading its files. */
  private boolean mayExist() {
    Path packed = common.resolve("packed-refs");
    try {
      return Stream.of(REF, CLONED, "reftable").map(common::resolve).anyMatch(Files::exists)
          || (Files.exists(packed)
              && (Files.size(packed) > MAX_SCANNED_BYTES
                  || Files.readString(packed, StandardCharsets.ISO_8859_1).contains("/" + NAME)));
    } catch (IOException e) {
      return true;
    }
  }

  private static @Nullable String tip(Map<String, String> refs) {
    return refs.containsKey(REF) ? refs.get(REF) : refs.get(CLONED);
  }

  /** Whether the copy has all of the branch's changes. */
  public boolean isCopied() {
    Map<String, String> refs = store.refs(REF, CLONED, COPIED);
    return Objects.equals(tip(refs), refs.get(COPIED)) && copy.has(TeamFolder.TEAM);
  }

  /** Commits the changes in the copy, and updates the copy with the changes on the branch. */
  public void settle(String message) throws IOException {
    Map<String, String> refs = store.refs(REF, CLONED, COPIED);
    if (!refs.containsKey(REF) && refs.containsKey(CLONED) && refs.containsKey(COPIED)) {
      // The branch was deleted, perhaps in a clean-up of all branches, and origin may not have its
      // last commits.
      String restored = Reconciler.ofFiles(store).join(refs.get(COPIED), refs.get(CLONED));
      move(null, restored);
      refs.put(REF, restored);
    }
    String tip = tip(refs);
    if (tip == null && refs.containsKey(COPIED)) {
      setAside();
    }
    Map<String, Store.Blob> files = store.add(copy.root(), TeamFiles.in(copy.root()));
    Map<String, Store.Blob> base = copied(store.tree(refs.get(COPIED)));
    if (!files.containsKey(TeamFolder.TEAM)) {
      // A copy without its roster is damaged, so its missing files are restored, not deleted from
      // the branch.
      base.keySet().retainAll(files.keySet());
    }
    Map<String, Store.Blob> committed = store.tree(tip);
    Map<String, Store.Blob> merged = Reconciler.ofFiles(store).merge(base, files, committed);
    String next =
        merged.equals(committed)
            ? tip
            : store.commit(merged, message, tip == null ? List.of() : List.of(tip));
    if (next == null) {
      return;
    }
    move(refs.get(REF), next);
    write(files, copied(merged));
    if (!next.equals(refs.get(COPIED))) {
      store.git().run("update-ref", COPIED, next);
    }
  }

  /**
   * Moves the copy aside after the branch was deleted, because it may contain edits that exist
   * nowhere else.
   */
  private void setAside() throws IOException {
    if (Files.exists(copy.root())) {
      AtomicFiles.move(copy.root(), store.scratch().resolve("team-deleted-" + UUID.randomUUID()));
    }
    store.git().run("update-ref", "-d", COPIED);
  }

  /** Links, and paths that would lead out of the copy, stay on the branch and are not copied. */
  private static Map<String, Store.Blob> copied(Map<String, Store.Blob> tree) {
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
          "Switch to another branch there. The team's files can be edited in " + copy.root());
    }
    store.move(REF, old, commit);
  }

  private void write(Map<String, Store.Blob> present, Map<String, Store.Blob> wanted)
      throws IOException {
    for (String path : present.keySet()) {
      if (!wanted.containsKey(path)) {
        TeamFiles.delete(copy, path);
      }
    }
    var changed = new TreeMap<>(wanted);
    present.forEach(changed::remove);
    Map<String, byte[]> contents = store.read(changed.values());
    for (Map.Entry<String, Store.Blob> each : changed.entrySet()) {
      copy.write(each.getKey(), requireNonNull(contents.get(each.getValue().id())));
      copy.path(each.getKey())
          .toFile()
          .setExecutable(each.getValue().mode().equals(Store.EXECUTABLE));
    }
  }
}
