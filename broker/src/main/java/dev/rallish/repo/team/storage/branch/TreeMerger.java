package dev.rallish.repo.team.storage.branch;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Merges two trees that have diverged. It never stops at a conflict, and keeps both sides' changes.
 */
final class TreeMerger {
  private final GitObjectStore store;
  private final boolean notes;
  private final List<String> conflicts = new ArrayList<>();

  private TreeMerger(GitObjectStore store, boolean notes) {
    this.store = store;
    this.notes = notes;
  }

  static TreeMerger ofFiles(GitObjectStore store) {
    return new TreeMerger(store, false);
  }

  static TreeMerger ofNotes(GitObjectStore store) {
    return new TreeMerger(store, true);
  }

  /** Describes the conflicts that a person should check. */
  List<String> conflicts() {
    return conflicts;
  }

  /** Returns a commit that contains both commits. */
  String mergeCommits(@Nullable String ours, String theirs) throws IOException {
    if (ours == null || store.contains(theirs, ours)) {
      return theirs;
    }
    if (store.contains(ours, theirs)) {
      return ours;
    }
    String base = store.git().tryRun("merge-base", ours, theirs).orElse(null);
    return store.commit(
        merge(tree(base), tree(ours), tree(theirs)),
        "Merge another clone's changes",
        List.of(ours, theirs));
  }

  private Map<String, GitObjectStore.Blob> tree(@Nullable String commit) {
    return notes ? Notes.byCommit(store.tree(commit)) : store.tree(commit);
  }

  Map<String, GitObjectStore.Blob> merge(
      Map<String, GitObjectStore.Blob> base,
      Map<String, GitObjectStore.Blob> ours,
      Map<String, GitObjectStore.Blob> theirs)
      throws IOException {
    var merged = new TreeMap<>(ours);
    base.forEach(
        (path, old) -> {
          if (!theirs.containsKey(path)) {
            merged.remove(path, old);
          }
        });
    for (Map.Entry<String, GitObjectStore.Blob> each : theirs.entrySet()) {
      String path = each.getKey();
      GitObjectStore.Blob their = each.getValue();
      GitObjectStore.Blob our = ours.get(path);
      GitObjectStore.Blob old = base.get(path);
      if (their.equals(old) || their.equals(our)) {
        continue;
      }
      if (our == null || our.equals(old)) {
        merged.put(path, their);
        continue;
      }
      Optional<byte[]> content =
          our.isFile() && their.isFile() && (old == null || old.isFile())
              ? mergeContent(path, store.content(old), store.content(our), store.content(their))
              : Optional.empty();
      if (content.isPresent()) {
        merged.put(path, store.add(our.mode(), content.get()));
      } else {
        merged.put(conflictPath(path, their), their);
      }
    }
    // One side may have a file where the other has a folder.
    for (String path : List.copyOf(merged.keySet())) {
      if (!merged.subMap(path + "/", path + (char) ('/' + 1)).isEmpty()) {
        GitObjectStore.Blob file = requireNonNull(merged.remove(path));
        merged.put(conflictPath(path, file), file);
      }
    }
    return merged;
  }

  private String conflictPath(String path, GitObjectStore.Blob blob) {
    String other = path + ".conflict-" + blob.id().substring(0, 8);
    conflicts.add(path + " was changed on both sides; the other version is " + other);
    return other;
  }

  private Optional<byte[]> mergeContent(String path, byte[] base, byte[] ours, byte[] theirs)
      throws IOException {
    if (notes || path.equals(PromotionLog.FILE)) {
      return Optional.of(EntryMerger.mergeParagraphs(base, ours, theirs));
    }
    if (EntryMerger.isMemoryFile(path)) {
      return Optional.of(EntryMerger.merge(base, ours, theirs));
    }
    Optional<byte[]> clean = mergeLines(base, ours, theirs, "--quiet");
    if (clean.isPresent() || base.length == 0 || !path.endsWith(".md")) {
      return clean;
    }
    Optional<byte[]> union = mergeLines(base, ours, theirs, "--union");
    union.ifPresent(
        _ ->
            conflicts.add(
                path
                    + " was changed in the same place on both sides; it now has the lines of both"));
    return union;
  }

  private Optional<byte[]> mergeLines(byte[] base, byte[] ours, byte[] theirs, String option)
      throws IOException {
    List<Path> files = List.of(store.tempFile(), store.tempFile(), store.tempFile());
    try {
      // With --diff3, git does not collapse the lines that both sides' additions share.
      Optional<String> done =
          store
              .git()
              .tryRun(
                  "merge-file",
                  "--diff3",
                  option,
                  Files.write(files.get(0), ours).toString(),
                  Files.write(files.get(1), base).toString(),
                  Files.write(files.get(2), theirs).toString());
      return done.isPresent()
          ? Optional.of(Files.readAllBytes(files.getFirst()))
          : Optional.empty();
    } finally {
      files.forEach(file -> file.toFile().delete());
    }
  }
}
