package dev.rallish.repo.board.rules;

import static java.util.Comparator.comparing;
import static java.util.stream.Collectors.joining;

import dev.rallish.contract.Json;
import dev.rallish.contract.TaskDraft;
import dev.rallish.contract.TaskEdit;
import dev.rallish.contract.TaskView;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/** A board that tests work on by its tasks' titles, with a clock that ticks at each change. */
final class TestBoard {
  final List<Change> lines = new ArrayList<>();
  private final RandomGenerator random;
  private Instant now = Instant.parse("2026-01-05T09:00:00Z");
  Board board = Board.EMPTY;

  TestBoard(long seed) {
    random = new SplittableRandom(seed);
  }

  /** A copy of the current board, with a clock that differs by {@code skew}. */
  TestBoard branch(long seed, Duration skew) {
    var other = new TestBoard(seed);
    other.now = now.plus(skew);
    return other.write(lines);
  }

  TestBoard write(List<? extends Change> changes) {
    lines.addAll(changes);
    board = board.with(changes);
    return this;
  }

  private Instant tick() {
    now = now.plusSeconds(1);
    return now;
  }

  /** Adds drafts, given as JSON with single quotes and without the brackets of their list. */
  TestBoard add(String json) {
    return write(
        TaskAdditions.of(
            board,
            List.of(Json.read("[" + json.replace('\'', '"') + "]", TaskDraft[].class)),
            random,
            tick()));
  }

  /** Adds tasks written as "a", or "c<a,b" for one that waits. */
  TestBoard tasks(String... specs) {
    for (String spec : specs) {
      String[] words = spec.split("[<,]", -1);
      add(
          "{'title':'%s','after':[%s]}"
              .formatted(
                  words[0],
                  Arrays.stream(words)
                      .skip(1)
                      .map(word -> "'" + id(word) + "'")
                      .collect(joining(","))));
    }
    return this;
  }

  Task task(String title) {
    return board.tasks().stream()
        .filter(task -> task.title().equals(title))
        .findFirst()
        .orElseThrow();
  }

  String id(String title) {
    return task(title).id();
  }

  TaskView view(String title) {
    return board.viewWithCycle(task(title));
  }

  TestBoard edit(String title, String json) {
    return write(
        TaskEdits.edit(
            board, task(title), Json.read(json.replace('\'', '"'), TaskEdit.class), tick()));
  }

  TestBoard move(String title, String... states) {
    for (String state : states) {
      edit(title, "{'as':'kim','state':'" + state + "'}");
    }
    return this;
  }

  TestBoard addDependency(String waiter, String awaited) {
    return edit(waiter, "{'add_dependencies':['" + id(awaited) + "']}");
  }

  TestBoard comment(String title, String by, String text) {
    return write(List.of(TaskEdits.comment(task(title), by, text, tick())));
  }

  /** Returns "title:state" for each task, oldest first. */
  String states() {
    return board.tasks().stream()
        .sorted(comparing(Task::createdAt))
        .map(task -> task.title() + ":" + Json.word(board.state(task)))
        .collect(joining(" "));
  }
}
