package dev.rallish.repo.team.storage.branch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNull;

import dev.rallish.repo.team.files.Memo;
import dev.rallish.repo.team.files.Names;
import dev.rallish.repo.team.files.TeamFolder;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * The team's git notes, one ref for each member. A note is never deleted, only marked as resolved.
 */
public final class Notes {
  static final String REFS = "refs/notes/squad/";

  private final GitObjectStore store;
  private final TeamFolder folder;

  public Notes(StateBranch branch) {
    this.store = branch.store;
    this.folder = branch.workingCopy();
  }

  /** Git splits a commit id into folders when there are many notes. */
  static Map<String, GitObjectStore.Blob> byCommit(Map<String, GitObjectStore.Blob> tree) {
    var flat = new TreeMap<String, GitObjectStore.Blob>();
    tree.forEach(
        (path, blob) ->
            flat.put(isCommit(path.replace("/", "")) ? path.replace("/", "") : path, blob));
    return flat;
  }

  private static boolean isCommit(String name) {
    return name.matches("[0-9a-f]{40}|[0-9a-f]{64}");
  }

  /** Oldest first. */
  public List<Note> all() {
    var byId = new HashMap<String, Note>();
    store
        .refs(REFS)
        .values()
        .forEach(
            tip ->
                in(byCommit(store.tree(tip))).forEach(note -> byId.putIfAbsent(note.id(), note)));
    return byId.values().stream()
        .sorted(comparing((Note note) -> note.memo().at()).thenComparing(Note::id))
        .toList();
  }

  private List<Note> in(Map<String, GitObjectStore.Blob> tree) {
    var notes = new TreeMap<>(tree);
    notes.entrySet().removeIf(each -> !isCommit(each.getKey()) || !each.getValue().isFile());
    Map<String, byte[]> texts = store.read(notes.values());
    return notes.entrySet().stream()
        .flatMap(
            each ->
                Note.allIn(
                    new String(requireNonNull(texts.get(each.getValue().id())), UTF_8),
                    each.getKey())
                    .stream())
        .toList();
  }

  public List<Note> pending() {
    var promotionLog = new PromotionLog(folder);
    return all().stream()
        .filter(note -> promotionLog.stateOf(note) == PromotionLog.State.PENDING)
        .toList();
  }

  /** Returns the pending notes of the branch that is checked out in this folder. */
  public List<Note> pendingIn(Path workFolder) {
    List<Note> pending = pending();
    return pending.isEmpty()
        ? pending
        : CheckedOutHead.of(store, workFolder)
            .map(head -> pending.stream().filter(head::ownsNote).toList())
            .orElse(List.of());
  }

  /**
   * Attaches the memos to the commit that is checked out in this folder. The caller holds the lock.
   *
   * @return the ref of each note; empty if the folder is not on a work branch, in which case
   *     nothing is written
   */
  public Optional<List<String>> add(List<Memo> memos, Path workFolder) throws IOException {
    Optional<CheckedOutHead> head = CheckedOutHead.of(store, workFolder);
    Optional<Trunk> trunk = Trunk.of(store, null);
    if (head.isEmpty() || trunk.isEmpty() || !head.get().isWorkBranch(trunk.get())) {
      return Optional.empty();
    }
    Note.Origin origin = head.get().origin(trunk.get());
    var refs = new ArrayList<String>();
    for (Memo memo : memos) {
      refs.add(add(Note.of(memo, head.get().commit(), origin)));
    }
    pendingIn(workFolder).stream()
        .map(note -> new WorkBranch(store, trunk.get(), note.commit(), note.origin()))
        .distinct()
        .forEach(WorkBranch::saveTip);
    return Optional.of(refs);
  }

  private String add(Note note) throws IOException {
    String ref = REFS + Names.slug(note.memo().by());
    String tip = store.commitOf(ref).orElse(null);
    Map<String, GitObjectStore.Blob> tree = byCommit(store.tree(tip));
    if (in(tree).stream().noneMatch(known -> known.id().equals(note.id()))) {
      var text = new ByteArrayOutputStream();
      text.writeBytes(store.content(tree.get(note.commit())));
      text.writeBytes(((text.size() == 0 ? "" : "\n") + note.json() + "\n").getBytes(UTF_8));
      tree.put(note.commit(), store.add(GitObjectStore.PLAIN, text.toByteArray()));
      store.move(
          ref,
          tip,
          store.commit(
              tree, "Add a note on " + note.branch(), tip == null ? List.of() : List.of(tip)));
    }
    return ref;
  }
}
