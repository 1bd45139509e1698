package dev.rallish.repo.board.rules;

import static java.util.Comparator.comparing;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Selects the changes of a task that are still in effect. Their order and any duplicates do not
 * change the result.
 */
final class EffectiveChanges {
  /** Changes with equal times are ordered by content, so that every clone picks the same change. */
  private static final Comparator<Change> BY_TIME =
      comparing(Change::at).thenComparing(Change::toString);

  private static final Comparator<Change.Moved> BY_RANK =
      Comparator.comparingInt(Change.Moved::reopened)
          .thenComparing(move -> move.state().finished())
          .thenComparing(BY_TIME);

  private EffectiveChanges() {}

  /** Oldest first. */
  static List<Change> of(List<Change> changes) {
    if (changes.size() == 1) {
      return List.copyOf(changes);
    }
    var slots = new HashMap<Object, Change>();
    changes.forEach(change -> slots.merge(slot(change), change, EffectiveChanges::winner));
    var winners = new ArrayList<>(slots.values());
    winners.sort(BY_TIME);
    return winners;
  }

  private static Change winner(Change one, Change other) {
    int order =
        one instanceof Change.Moved first && other instanceof Change.Moved second
            ? BY_RANK.compare(first, second)
            : BY_TIME.compare(one, other);
    return order < 0 ? other : one;
  }

  private static Object slot(Change change) {
    return switch (change) {
      case Change.Created _ -> "created";
      case Change.Moved _ -> "moved";
      case Change.Linked link -> "on " + link.on();
      case Change.Labeled label -> "label " + label.label();
      case Change.Commented comment -> comment;
      case Change.Edited e ->
          Stream.of(e.title(), e.body(), e.epic(), e.priority(), e.assignee(), e.test(), e.human())
              .map(Objects::isNull)
              .toList();
    };
  }
}
