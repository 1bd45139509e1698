package dev.rallish.repo.team.storage.branch;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.git.WorktreeLock;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** Fetches and pushes the orphan branch and the notes. It never force-pushes. */
public final class BranchSync {
  private static final String FETCHED = StateBranch.OWN_REFS + "origin/";
  private static final int MAX_PUSHES = 10;

  /** If a push fails this often while origin is unchanged, the cause is not a concurrent push. */
  private static final int MAX_REFUSALS = 2;

  private static final Pattern CREDENTIALS = Pattern.compile("(?<=://)[^\\s/]*@|\\?\\S+");

  /**
   * The result of a fetch or a push.
   *
   * @param received the refs that changed here
   * @param sent the refs that changed on origin
   * @param conflicts files in which both sides' changes were kept, for a person to look at
   */
  public record Result(Set<String> received, Set<String> sent, List<String> conflicts) {}

  /** The team's lock, which is not held during network calls. */
  public interface Lock {
    void around(Step step) throws IOException;
  }

  /** What is done under the lock. */
  public interface Step {
    void run() throws IOException;
  }

  private final StateBranch branch;
  private final GitObjectStore store;
  private final Lock lock;
  private final Set<String> received = new TreeSet<>();
  private final List<String> conflicts = new ArrayList<>();

  public BranchSync(StateBranch branch, Lock lock) {
    this.branch = branch;
    this.store = branch.store;
    this.lock = lock;
  }

  public Result fetch() throws IOException {
    if (fetchAndMerge().isEmpty() && !branch.containsTeam()) {
      throw new Refusal(
          Refusal.Kind.NOT_FOUND,
          "origin has no branch " + StateBranch.NAME,
          "In the clone that has the team, run: rallish team push");
    }
    return new Result(received, Set.of(), conflicts);
  }

  public Result push() throws IOException {
    Map<String, String> theirs = fetchAndMerge();
    int refusals = 0;
    for (int pushes = 1; ; pushes++) {
      Map<String, String> ahead = store.refs(StateBranch.REF, Notes.REFS);
      theirs.forEach(ahead::remove);
      try {
        if (!ahead.isEmpty()) {
          var command =
              new ArrayList<>(
                  List.of("push", "-q", "--no-follow-tags", "--recurse-submodules=no", "origin"));
          ahead.forEach((ref, commit) -> command.add(commit + ":" + ref));
          runRemoteCommand(command.toArray(String[]::new));
        }
        return new Result(received, ahead.keySet(), conflicts);
      } catch (Refusal e) {
        Map<String, String> before = theirs;
        theirs = fetchAndMerge();
        refusals += theirs.equals(before) ? 1 : 0;
        if (pushes == MAX_PUSHES || refusals == MAX_REFUSALS) {
          throw e;
        }
      }
    }
  }

  /** Merges what origin has, and returns its commits by their refs there. */
  private Map<String, String> fetchAndMerge() throws IOException {
    if (store.git().tryRun("config", "--get", "remote.origin.url").isEmpty()) {
      throw Refusal.invalid(
          "this repository has no remote named origin", "Add one with: git remote add origin URL");
    }
    // With a wildcard, the fetch does not fail if origin does not have the branch yet.
    WorktreeLock.fetch(
        store.git(),
        () ->
            runRemoteCommand(
                "fetch",
                "-q",
                "--no-tags",
                "--prune",
                "--no-prune-tags",
                "--no-write-fetch-head",
                "--no-recurse-submodules",
                "--refmap=",
                "origin",
                "+" + StateBranch.REF + "*:" + FETCHED + StateBranch.REF + "*",
                "+" + Notes.REFS + "*:" + FETCHED + Notes.REFS + "*"));
    var theirs = new TreeMap<String, String>();
    store
        .refs(FETCHED + StateBranch.REF, FETCHED + Notes.REFS)
        .forEach((ref, commit) -> theirs.put(ref.substring(FETCHED.length()), commit));
    lock.around(
        () -> {
          for (Map.Entry<String, String> each : theirs.entrySet()) {
            mergeRef(each.getKey(), each.getValue());
          }
          NotePromoter.saveTips(branch);
        });
    return theirs;
  }

  private void mergeRef(String ref, String theirs) throws IOException {
    boolean files = ref.equals(StateBranch.REF);
    TreeMerger merger = files ? TreeMerger.ofFiles(store) : TreeMerger.ofNotes(store);
    String ours = store.commitOf(ref).orElse(null);
    String merged = merger.mergeCommits(ours, theirs);
    if (merged.equals(ours)) {
      return;
    }
    // Refuses a tree that is too large to read, before our ref points to it.
    var _ = store.tree(merged);
    if (files) {
      branch.move(ours, merged);
    } else {
      store.move(ref, ours, merged);
    }
    received.add(ref);
    conflicts.addAll(merger.conflicts());
  }

  private void runRemoteCommand(String... command) {
    try {
      store.git().run(command);
    } catch (Refusal e) {
      throw new Refusal(
          e.kind(),
          CREDENTIALS.matcher(String.valueOf(e.getMessage())).replaceAll(""),
          "No local data is lost. Check that you are allowed to "
              + command[0]
              + " with: git ls-remote origin");
    }
  }
}
