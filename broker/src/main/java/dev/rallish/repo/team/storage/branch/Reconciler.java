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
final class Reconciler {
  private final Store store;
  private final boolean notes;
  private final List<String> conflicts = new ArrayList<>();

  private Reconciler(Store store, boolean notes) {
    this.store = store;
    this.notes = notes;
  }

  static Reconciler ofFiles(Store store) {
    return new Reconciler(store, false);
  }

  static Reconciler ofNotes(Store store) {
    return new Reconciler(store, true);
  }

  /** Describes the conflicts that a person should check. */
  List<String> conflicts() {
    return conflicts;
  }

  /** Returns a commit that contains both commits. */
  String join(@Nullable String ours, String theirs) throws IOException {
    if (ours == null || store.contains(theirs, ours)) {
      return theirs;
    }
    if (store.contains(ours, theirs)) {
      return ours;
    }
    String base = store.git().ask("merge-base", ours, theirs).orElse(null);
    return store.commit(
        merge(tree(base), tree(ours), tree(theirs)),
        "Merge another clone's changes",
        List.of(ours, theirs));
  }

  private Map<String, Store.Blob> tree(@Nullable String commit) {
    return notes ? Notes.byCommit(store.tree(commit)) : store.tree(commit);
  }

  Map<String, Store.Blob> merge(
      Map<String, Store.Blob> base, Map<String, Store.Blob> ours, Map<String, Store.Blob> theirs)
      throws IOException {
    var merged = new TreeMap<>(ours);
    base.forEach(
        (path, old) -> {
          if (!theirs.containsKey(path)) {
            merged.remove(path, old);
          }
        });
    for (Map.Entry<String, Store.Blob> each : theirs.entrySet()) {
      String path = each.getKey();
      Store.Blob their = each.getValue();
      Store.Blob our = ours.get(path);
      Store.Blob old = base.get(path);
      if (their.equals(old) || their.equals(our)) {
        continue;
      }
      if (our == null || our.equals(old)) {
        merged.put(path, their);
        continue;
      }
      Optional<byte[]> content =
          our.isFile() && their.isFile() && (old == null || old.isFile())
              ? both(path, store.content(old), store.content(our), store.content(their))
              : Optional.empty();
      if (content.isPresent()) {
        merged.put(path, store.add(our.mode(), content.get()));
      } else {
        merged.put(aside(path, their), their);
      }
    }
    // One side may have a file where the other has a folder.
    for (String path : List.copyOf(merged.keySet())) {
      if (!merged.subMap(path + "/", path + (char) ('/' + 1)).isEmpty()) {
        Store.Blob file = requireNonNull(merged.remove(path));
        merged.put(aside(path, file), file);
      }
    }
    return merged;
  }

  private String aside(String path, Store.Blob blob) {
    String other = path + ".conflict-" + blob.id().substring(0, 8);
    conflicts.add(path + " was changed on both sides; the other version is " + other);
    return other;
  }

  private Optional<byte[]> both(String path, byte[] base, byte[] ours, byte[] theirs)
      throws IOException {
    if (notes || path.equals(Settlements.FILE)) {
      return Optional.of(Entries.mergedParagraphs(base, ours, theirs));
    }
    if (Entries.areIn(path)) {
      return Optional.of(Entries.merged(base, ours, theirs));
    }
    Optional<byte[]> clean = byLines(base, ours, theirs, "--quiet");
    if (clean.isPresent() || base.length == 0 || !path.endsWith(".md")) {
      return clean;
    }
    Optional<byte[]> union = byLines(base, ours, theirs, "--union");
    union.ifPresent(
        _ ->
            conflicts.add(
                path
                    + " was changed in the same place on both sides; it now has the lines of both"));
    return union;
  }

  private Optional<byte[]> byLines(byte[] base, byte[] ours, byte[] theirs, String option)
      throws IOException {
    List<Path> files = List.of(store.spareFile(), store.spareFile(), store.spareFile());
    try {
      // With --diff3, git does not collapse the lines that both sides' additions share.
      Optional<String> done =
          store
              .git()
              .ask(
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
