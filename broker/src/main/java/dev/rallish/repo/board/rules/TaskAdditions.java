package dev.rallish.repo.board.rules;

import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;
import static java.util.stream.Collectors.joining;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.TaskDraft;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Turns drafts into new tasks. They are added together or not at all. */
public final class TaskAdditions {
  public static final int MAX_DRAFTS = 20_000;

  /** No letters that look like digits, and no vowels, so that an id never spells a word. */
  private static final String ID_ALPHABET = "23456789bcdfghjkmnpqrstvwxz";

  /** Long enough that two branches do not generate the same id. */
  private static final int ID_LENGTH = 6;

  private final Board board;
  private final RandomGenerator random;
  private final SequencedMap<String, NestedDraft> drafts = new LinkedHashMap<>();
  private final Map<String, String> idsByKey = new HashMap<>();

  private record NestedDraft(TaskDraft draft, @Nullable String within) {}

  private TaskAdditions(Board board, RandomGenerator random) {
    this.board = board;
    this.random = random;
  }

  /** One change for each draft, an epic before its tasks. */
  public static List<Change.Created> of(
      Board board, List<TaskDraft> drafts, RandomGenerator random, Instant now) {
    if (drafts.isEmpty()) {
      throw Refusal.invalid("there is no task to add", "Give at least one, with a title.");
    }
    var additions = new TaskAdditions(board, random);
    drafts.forEach(draft -> additions.collect(draft, null));
    var changes = new ArrayList<Change.Created>();
    // The times are a microsecond apart, so that the tasks are claimed in the given order.
    additions.drafts.forEach(
        (id, nested) ->
            changes.add(
                additions.created(id, nested, now.plus(changes.size(), ChronoUnit.MICROS))));
    additions.refuseCycle(changes);
    return changes;
  }

  private void collect(TaskDraft draft, @Nullable String within) {
    if (drafts.size() == MAX_DRAFTS) {
      throw Refusal.invalid(
          "there are more than " + Words.count(MAX_DRAFTS, "task"), "Add them in parts.");
    }
    String id = newId();
    drafts.put(id, new NestedDraft(draft, within));
    if (draft.key() != null && idsByKey.put(draft.key(), id) != null) {
      throw Refusal.invalid(
          "two tasks have the key \"" + Clip.line(draft.key(), 60) + "\"",
          "Give each task a different key.");
    }
    requireNonNullElse(draft.tasks(), List.<TaskDraft>of()).forEach(each -> collect(each, id));
  }

  private String newId() {
    while (true) {
      String id =
          random
              .ints(ID_LENGTH, 0, ID_ALPHABET.length())
              .mapToObj(i -> ID_ALPHABET.substring(i, i + 1))
              .collect(joining());
      if (!board.containsId(id) && !drafts.containsKey(id)) {
        return id;
      }
    }
  }

  private Change.Created created(String id, NestedDraft nested, Instant at) {
    TaskDraft draft = nested.draft();
    try {
      boolean isEpic = draft.tasks() != null || Boolean.TRUE.equals(draft.isEpic());
      if (isEpic && TaskFields.orNull(draft.test()) != null) {
        throw TaskEdits.epicHasNoTest();
      }
      String epic = TaskFields.orNull(draft.epic());
      String assignee = TaskFields.orNull(draft.assignee());
      return new Change.Created(
          at,
          id,
          TaskFields.title(draft.title()),
          TaskFields.orNull(TaskFields.text("the body", draft.body())),
          nested.within() != null || epic == null
              ? nested.within()
              : requireNonNullElseGet(idsByKey.get(epic), () -> TaskEdits.epic(board, epic)),
          isEpic ? true : null,
          TaskFields.priority(draft.priority()),
          assignee == null ? null : TaskFields.name(assignee),
          TaskFields.orNull(TaskFields.text("the test command", draft.test())),
          Boolean.TRUE.equals(draft.human()) ? true : null,
          TaskEdits.distinct(draft.labels()).map(TaskFields::label).toList(),
          TaskEdits.distinct(draft.after()).map(this::dependency).toList());
    } catch (Refusal e) {
      throw drafts.size() == 1
          ? e
          : new Refusal(e.kind(), "in " + nameOf(id) + ": " + e.getMessage(), e.hint());
    }
  }

  private String dependency(String typed) {
    String id = idsByKey.get(typed);
    if (id == null && !idsByKey.isEmpty() && board.find(typed).isEmpty()) {
      throw new Refusal(
          Refusal.Kind.NOT_FOUND,
          "no task has the key or id \"" + Clip.line(typed, 70) + "\"",
          Words.didYouMean(typed, idsByKey.keySet())
              + "Name a key of this request, or a task's id.");
    }
    return id != null ? id : board.get(typed).id();
  }

  /**
   * The author of the drafts does not know the new ids, so the error names tasks by key or title.
   */
  private void refuseCycle(List<Change.Created> changes) {
    Board after = board.with(changes);
    for (Change.Created change : changes) {
      Optional<List<String>> cycle = after.cycleThrough(after.get(change.id()));
      if (cycle.isPresent()) {
        throw TaskEdits.cycle(cycle.get().stream().map(this::nameOf).toList());
      }
    }
  }

  private String nameOf(String id) {
    NestedDraft nested = drafts.get(id);
    if (nested == null) {
      return id;
    }
    String name = nested.draft().key() != null ? nested.draft().key() : nested.draft().title();
    return name == null || name.isBlank()
        ? "task " + (List.copyOf(drafts.keySet()).indexOf(id) + 1)
        : "\"" + Clip.line(name, 60) + "\"";
  }
}
