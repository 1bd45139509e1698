package dev.rallish.repo.team.storage.branch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.contract.Json;
import dev.rallish.repo.team.files.TeamFolder;
import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Records the outcome of each note. The file is committed with the decisions, so every clone has
 * both or neither.
 */
public final class PromotionLog {
  public static final String FILE = "promotions.log";

  /** If two clones disagree, the later constant wins, so a permanent note stays permanent. */
  public enum State {
    PENDING,
    /** Dropped because its branch was deleted. A merge that shows up later still promotes it. */
    ABANDONED,
    DROPPED,
    /** Permanent, although its branch was rejected. */
    KEPT,
    PROMOTED
  }

  private final TeamFolder folder;

  /** The time of each "ID STATE". */
  private final Map<String, String> times = new HashMap<>();

  public PromotionLog(TeamFolder folder) {
    this.folder = folder;
    folder
        .read(FILE)
        .orElse("")
        .lines()
        .map(line -> line.split(" ", -1))
        .filter(words -> words.length == 3)
        .forEach(words -> times.put(words[0] + " " + words[1], words[2]));
  }

  /** Merges the outcomes of both files. */
  public static byte[] merge(byte[] ours, byte[] theirs) {
    return EntryMerger.mergeParagraphs(new byte[0], ours, theirs);
  }

  public State stateOf(Note note) {
    return List.of(State.values()).reversed().stream()
        .filter(state -> times.containsKey(key(note, state)))
        .findFirst()
        .orElse(State.PENDING);
  }

  boolean abandonedSince(Note note, Instant time) {
    return stateOf(note) == State.ABANDONED
        && times.getOrDefault(key(note, State.ABANDONED), "").compareTo(time.toString()) > 0;
  }

  void add(Map<Note, State> resolved, Instant now) throws IOException {
    var text = new StringBuilder(folder.read(FILE).orElse(""));
    resolved.forEach(
        (note, state) ->
            text.append(text.isEmpty() ? "" : "\n")
                .append(key(note, state))
                .append(' ')
                .append(now.truncatedTo(ChronoUnit.SECONDS))
                .append('\n'));
    folder.write(FILE, text.toString().getBytes(UTF_8));
  }

  private static String key(Note note, State state) {
    return note.id() + " " + Json.word(state);
  }
}
