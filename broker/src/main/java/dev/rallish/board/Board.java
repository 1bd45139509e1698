package dev.rallish.board;

import static java.util.Comparator.comparing;

import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.TaskFilter;
import dev.rallish.contract.TaskState;
import dev.rallish.contract.TaskView;
import dev.rallish.text.Clip;
import dev.rallish.text.Words;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a board's changes add up to. It never changes, so any thread may read it. */
public final class Board {
  public static final Board EMPTY = new Board(Map.of(), Map.of());

  /** The changes that still count, by task. */
  private final Map<String, List<Change>> winners;

  private final Map<String, Task> tasks;
  private final Graph graph;
  private volatile @Nullable Standings standings;

  private Board(Map<String, List<Change>> winners, Map<String, Task> tasks) {
    this.winners = winners;
    this.tasks = tasks;
    this.graph = new Graph(tasks);
  }

  public Board with(List<? extends Change> changes) {
    if (changes.isEmpty()) {
      return this;
    }
    var touched = new LinkedHashMap<String, List<Change>>();
    for (Change change : changes) {
      touched
          .computeIfAbsent(change.id(), id -> new ArrayList<>(winners.getOrDefault(id, List.of())))
          .add(change);
    }
    var nextWinners = new HashMap<>(winners);
    // Sorted, so that no answer depends on the order of the lines.
    var nextTasks = new TreeMap<>(tasks);
    touched.forEach(
        (id, all) -> {
          List<Change> counting = Slots.winners(all);
          nextWinners.put(id, counting);
          Task.of(counting).ifPresent(task -> nextTasks.put(id, task));
        });
    return new Board(nextWinners, nextTasks);
  }

  /** Whether the board would be another without this change. */
  public boolean reliesOn(Change change) {
    return winners.getOrDefault(change.id(), List.of()).contains(change);
  }

  /** Whether any line names this id, also one whose task was deleted. */
  public boolean knows(String id) {
    return winners.containsKey(id);
  }

  public Collection<Task> tasks() {
    return Collections.unmodifiableCollection(tasks.values());
  }

  public Optional<Task> find(String id) {
    return Optional.ofNullable(tasks.get(id));
  }

  /** The task that somebody has named, in capitals or not. */
  public Task get(String id) {
    return find(id)
        .or(
            () ->
                tasks.values().stream().filter(task -> task.id().equalsIgnoreCase(id)).findFirst())
        .orElseThrow(
            () ->
                new Refusal(
                    Refusal.Kind.NOT_FOUND,
                    "there is no task \"" + Clip.line(id, 70) + "\"",
                    Words.didYouMean(id, tasks.keySet())
                        + "See them all with: rallish task list --all"));
  }

  public TaskState state(Task task) {
    return standings().of(task).state();
  }

  public boolean isEpic(Task task) {
    return graph.isEpic(task);
  }

  /** Whether the task lies in this epic, at any depth. Every task lies in null. */
  public boolean within(Task task, @Nullable String epic) {
    return epic == null || graph.epicsAbove(task).stream().anyMatch(each -> each.id().equals(epic));
  }

  /** The work that this agent may take, the next first. */
  public Stream<Task> readyFor(String name, @Nullable String epic) {
    Standings all = standings();
    return tasks.values().stream()
        .filter(task -> all.of(task).state() == TaskState.READY && !isEpic(task) && !task.human())
        .filter(task -> task.assignee() == null || task.assignee().equalsIgnoreCase(name))
        .filter(task -> within(task, epic))
        .sorted(Task.BY_URGENCY);
  }

  /** What the task and its epics depend on. */
  public List<Task> dependencies(Task task) {
    return Stream.concat(Stream.of(task), graph.epicsAbove(task).stream())
        .flatMap(each -> each.dependsOn().stream())
        .distinct()
        .flatMap(id -> find(id).stream())
        .toList();
  }

  /** The work that an epic holds, at any depth; or the task itself. Oldest first. */
  public List<Task> workIn(Task task) {
    return !isEpic(task)
        ? List.of(task)
        : tasks.values().stream()
            .filter(each -> !isEpic(each) && within(each, task.id()))
            .sorted(comparing(Task::createdAt))
            .toList();
  }

  /** The most urgent first, then the oldest. */
  public List<TaskView> list(TaskFilter filter) {
    String epic = filter.epic() == null ? null : get(filter.epic()).id();
    var found = new HashMap<String, Task>();
    for (Task task : tasks.values()) {
      if (matches(task, filter) && within(task, epic)) {
        found.put(task.id(), task);
        if (filter.withEpics()) {
          graph.epicsAbove(task).forEach(above -> found.put(above.id(), above));
        }
      }
    }
    return found.values().stream().sorted(Task.BY_URGENCY).map(this::view).toList();
  }

  private boolean matches(Task task, TaskFilter filter) {
    TaskState state = state(task);
    boolean emptyEpic =
        filter.withEpics() && filter.states().isEmpty() && graph.children(task).isEmpty();
    return (filter.states().isEmpty()
            ? filter.all() || !state.finished()
            : filter.states().contains(state))
        && (filter.all() || !isEpic(task) || emptyEpic)
        && (filter.label() == null || task.labels().contains(filter.label()))
        && (filter.assignee() == null || filter.assignee().equalsIgnoreCase(task.assignee()));
  }

  public TaskView view(Task task) {
    TaskState state = state(task);
    Change.Moved move = task.move();
    boolean delivered = move.state() == TaskState.DONE || move.state() == TaskState.IN_REVIEW;
    return new TaskView(
        task.id(),
        task.title(),
        task.body(),
        state,
        task.epic(),
        isEpic(task),
        task.dependsOn(),
        state.finished() || state == TaskState.READY ? List.of() : waitingFor(task),
        task.claimedBy(),
        state == TaskState.BLOCKED && move.state() != state
            ? standings().of(task).cause()
            : delivered ? null : move.note(),
        task.priority(),
        task.labels(),
        task.assignee(),
        task.test(),
        task.human(),
        move.session(),
        delivered ? move.note() : null,
        move.reworks(),
        task.comments().stream()
            .map(each -> new TaskView.Comment(each.by(), each.text(), each.at()))
            .toList(),
        Threads.subscribers(task),
        task.createdAt(),
        task.updatedAt());
  }

  /** As {@link #view}, with the way round of a cycle that a merge has made. That takes a search. */
  public TaskView explained(Task task) {
    TaskView view = view(task);
    return cycleThrough(task)
        .filter(_ -> view.state() == TaskState.BLOCKED)
        .map(
            cycle ->
                Json.merged(
                    view, Map.of("reason", "it waits in a cycle: " + String.join(" -> ", cycle))))
        .map(json -> Json.MAPPER.convertValue(json, TaskView.class))
        .orElse(view);
  }

  List<String> waitingFor(Task task) {
    return dependencies(task).stream()
        .filter(each -> !state(each).finished())
        .map(Task::id)
        .toList();
  }

  /** The cycle that keeps the task from ever starting or ending. */
  public Optional<List<String>> cycleThrough(Task task) {
    return standings().circular(task) ? graph.cycleThrough(task) : Optional.empty();
  }

  Graph graph() {
    return graph;
  }

  private Standings standings() {
    Standings known = standings;
    if (known == null) {
      known = new Standings(tasks, graph);
      standings = known;
    }
    return known;
  }
}
