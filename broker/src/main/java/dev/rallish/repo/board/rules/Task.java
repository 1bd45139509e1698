package dev.rallish.repo.board.rules;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.TaskState;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The result of one task's own changes. The {@link Board} computes the state that depends on other
 * tasks.
 *
 * @param changes the changes that are still in effect, oldest first
 * @param declaredEpic whether it is an epic even while it has no tasks
 */
public record Task(
    String id,
    String title,
    String body,
    @Nullable String epic,
    boolean declaredEpic,
    int priority,
    @Nullable String assignee,
    @Nullable String test,
    boolean human,
    List<String> labels,
    List<String> dependsOn,
    Change.Moved move,
    List<Change.Commented> comments,
    Instant createdAt,
    List<Change> changes) {

  /** The most urgent first, then the oldest. */
  static final Comparator<Task> BY_URGENCY =
      Comparator.comparingInt(Task::priority)
          .thenComparing(Task::createdAt)
          .thenComparing(Task::id);

  /** Empty if the line that created it is gone, which is how a person deletes a task. */
  static Optional<Task> of(List<Change> winners) {
    for (Change change : winners) {
      if (change instanceof Change.Created created) {
        return Optional.of(fold(created, winners));
      }
    }
    return Optional.empty();
  }

  private static Task fold(Change.Created first, List<Change> winners) {
    var fields =
        new Change.Edited(
            first.at(),
            first.id(),
            first.title(),
            first.body(),
            first.epic(),
            first.priority(),
            first.assignee(),
            first.test(),
            first.human());
    var labels = new LinkedHashSet<>(requireNonNullElse(first.labels(), List.of()));
    var dependsOn = new LinkedHashSet<>(requireNonNullElse(first.dependsOn(), List.of()));
    var move =
        new Change.Moved(first.at(), first.id(), TaskState.READY, null, null, null, null, 0, 0);
    var comments = new ArrayList<Change.Commented>();
    for (Change change : winners) {
      switch (change) {
        case Change.Created _ -> {}
        case Change.Edited edit -> fields = overlay(edit, fields);
        case Change.Moved moved -> move = moved;
        case Change.Linked link -> put(dependsOn, link.on(), link.removed());
        case Change.Labeled label -> put(labels, label.label(), label.removed());
        case Change.Commented comment -> comments.add(comment);
      }
    }
    return new Task(
        first.id(),
        requireNonNull(fields.title()),
        requireNonNullElse(fields.body(), ""),
        TaskFields.orNull(fields.epic()),
        Boolean.TRUE.equals(first.isEpic()),
        requireNonNullElse(fields.priority(), TaskFields.DEFAULT_PRIORITY),
        TaskFields.orNull(fields.assignee()),
        TaskFields.orNull(fields.test()),
        Boolean.TRUE.equals(fields.human()),
        List.copyOf(labels),
        List.copyOf(dependsOn),
        move,
        List.copyOf(comments),
        first.at(),
        winners);
  }

  private static Change.Edited overlay(Change.Edited edit, Change.Edited old) {
    return new Change.Edited(
        edit.at(),
        edit.id(),
        edit.title() != null ? edit.title() : old.title(),
        edit.body() != null ? edit.body() : old.body(),
        edit.epic() != null ? edit.epic() : old.epic(),
        edit.priority() != null ? edit.priority() : old.priority(),
        edit.assignee() != null ? edit.assignee() : old.assignee(),
        edit.test() != null ? edit.test() : old.test(),
        edit.human() != null ? edit.human() : old.human());
  }

  private static void put(Set<String> members, String member, boolean removed) {
    if (removed) {
      members.remove(member);
    } else {
      members.add(member);
    }
  }

  public @Nullable String claimedBy() {
    return move.state().underWay() ? move.by() : null;
  }

  /**
   * The time for the task's next change: now, or just after the last change if that came from a
   * clock that was ahead.
   */
  Instant nextTimestamp(Instant now) {
    return now.isAfter(updatedAt()) ? now : updatedAt().plus(1, ChronoUnit.MICROS);
  }

  Instant updatedAt() {
    return changes.getLast().at();
  }
}
