package dev.rallish.repo.board.rules;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.TaskFilter;
import dev.rallish.contract.TaskState;
import dev.rallish.contract.TaskView;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The state that results from a board's changes. It is immutable, so any thread may read it. */
public final class Board {
  public static final Board EMPTY = new Board(List.of(), new DependencyGraph(List.of()), Map.of());

  /** Sorted by id, so that no result depends on the order of the lines. */
  private final List<Task> tasks;

  private final DependencyGraph graph;

  /** The effective changes for ids that no line creates. */
  private final Map<String, List<Change>> orphans;

  private volatile @Nullable TaskStates taskStates;

  private Board(List<Task> tasks, DependencyGraph graph, Map<String, List<Change>> orphans) {
    this.tasks = tasks;
    this.graph = graph;
    this.orphans = orphans;
  }

  public Board with(List<? extends Change> changes) {
    if (changes.isEmpty()) {
      return this;
    }
    var touched = new HashMap<String, List<Change>>();
    for (Change change : changes) {
      touched.computeIfAbsent(change.id(), id -> new ArrayList<>(changesOf(id))).add(change);
    }
    var next = new ArrayList<>(tasks);
    var nextOrphans = new HashMap<>(orphans);
    boolean sameShape = true;
    for (Map.Entry<String, List<Change>> each : touched.entrySet()) {
      List<Change> winners = EffectiveChanges.of(each.getValue());
      Optional<Task> task = Task.of(winners);
      int number = graph.indexOf(each.getKey());
      if (task.isEmpty()) {
        nextOrphans.put(each.getKey(), winners);
      } else if (number == DependencyGraph.NONE) {
        nextOrphans.remove(each.getKey());
        next.add(task.get());
        sameShape = false;
      } else {
        sameShape &= DependencyGraph.sameShape(next.set(number, task.get()), task.get());
      }
    }
    if (!sameShape) {
      next.sort(comparing(Task::id));
    }
    return new Board(next, sameShape ? graph : new DependencyGraph(next), nextOrphans);
  }

  private List<Change> changesOf(String id) {
    int number = graph.indexOf(id);
    return number == DependencyGraph.NONE
        ? orphans.getOrDefault(id, List.of())
        : tasks.get(number).changes();
  }

  /** Whether the board would be different without this change. */
  public boolean reliesOn(Change change) {
    return changesOf(change.id()).contains(change);
  }

  /** Whether any line contains this id, even if its task was deleted. */
  public boolean containsId(String id) {
    return !changesOf(id).isEmpty();
  }

  public List<Task> tasks() {
    return Collections.unmodifiableList(tasks);
  }

  public Optional<Task> find(String id) {
    int number = graph.indexOf(id);
    return number == DependencyGraph.NONE ? Optional.empty() : Optional.of(tasks.get(number));
  }

  private int indexOf(Task task) {
    return graph.indexOf(task.id());
  }

  private Stream<Task> epicsAbove(Task task) {
    return graph.epicsAbove(indexOf(task)).stream().map(tasks::get);
  }

  private Stream<Task> inState(Predicate<TaskState> wanted) {
    TaskStates all = taskStates();
    return IntStream.range(0, tasks.size())
        .filter(i -> wanted.test(all.of(i).state()))
        .mapToObj(tasks::get);
  }

  /** Finds a task by an id that somebody typed, ignoring case. */
  Optional<Task> findIgnoringCase(String id) {
    return find(id)
        .or(() -> tasks.stream().filter(task -> task.id().equalsIgnoreCase(id)).findFirst());
  }

  /** The exact id of the epic whose id somebody typed. */
  public String epic(String id) {
    Task epic = get(id);
    if (!isEpic(epic)) {
      throw Refusal.invalid(
          epic.id() + " is not an epic", "Name one that has tasks: rallish task list");
    }
    return epic.id();
  }

  /** Whether the task, or an epic above it, is for a person. */
  boolean forAPerson(Task task) {
    return task.human() || (task.epic() != null && epicsAbove(task).anyMatch(Task::human));
  }

  /** The task's assignee, or else the assignee of the nearest epic that has one. */
  private @Nullable String assignee(Task task) {
    return task.assignee() != null || task.epic() == null
        ? task.assignee()
        : epicsAbove(task).map(Task::assignee).filter(Objects::nonNull).findFirst().orElse(null);
  }

  public Task get(String id) {
    return findIgnoringCase(id)
        .orElseThrow(
            () ->
                new Refusal(
                    Refusal.Kind.NOT_FOUND,
                    "there is no task \"" + Clip.line(id, 70) + "\"",
                    Words.didYouMean(id, tasks.stream().map(Task::id).toList())
                        + "See them all with: rallish task list --all"));
  }

  public TaskState state(Task task) {
    return taskStates().of(indexOf(task)).state();
  }

  public boolean isEpic(Task task) {
    return graph.isEpic(indexOf(task));
  }

  /** Whether the task is in this epic, at any depth. Always true if the epic is null. */
  public boolean within(Task task, @Nullable String epic) {
    return epic == null || epicsAbove(task).anyMatch(each -> each.id().equals(epic));
  }

  /** The tasks that this agent may claim, in the order in which to claim them. */
  public Stream<Task> readyFor(String name, @Nullable String epic) {
    return inState(state -> state == TaskState.READY)
        .filter(task -> !isEpic(task) && !forAPerson(task))
        .filter(task -> name.equalsIgnoreCase(requireNonNullElse(assignee(task), name)))
        .filter(task -> within(task, epic))
        .sorted(Task.BY_URGENCY);
  }

  /** What the task and its epics depend on. */
  public List<Task> dependencies(Task task) {
    return Stream.concat(Stream.of(task), epicsAbove(task))
        .flatMap(each -> each.dependsOn().stream())
        .distinct()
        .flatMap(id -> find(id).stream())
        .toList();
  }

  /**
   * The tasks in an epic, at any depth, without epics and oldest first. For a task that is not an
   * epic, the task itself.
   */
  public List<Task> leafTasks(Task task) {
    return !isEpic(task)
        ? List.of(task)
        : tasks.stream()
            .filter(each -> !isEpic(each) && within(each, task.id()))
            .sorted(comparing(Task::createdAt))
            .toList();
  }

  /** The most urgent first, then the oldest. */
  public List<TaskView> list(TaskFilter filter) {
    String epic = filter.epic() == null ? null : get(filter.epic()).id();
    var found = new HashMap<String, Task>();
    Predicate<TaskState> wanted =
        filter.states().isEmpty()
            ? state -> filter.all() || !state.finished()
            : filter.states()::contains;
    for (Task task : inState(wanted).toList()) {
      if (matches(task, filter) && within(task, epic)) {
        found.put(task.id(), task);
        if (filter.withEpics()) {
          epicsAbove(task).forEach(above -> found.put(above.id(), above));
        }
      }
    }
    return found.values().stream().sorted(Task.BY_URGENCY).map(this::view).toList();
  }

  private boolean matches(Task task, TaskFilter filter) {
    boolean emptyEpic =
        filter.withEpics()
            && filter.states().isEmpty()
            && graph.children(indexOf(task)).length == 0;
    return (filter.all() || !isEpic(task) || emptyEpic)
        && (filter.label() == null || task.labels().contains(filter.label()))
        && (filter.assignee() == null || filter.assignee().equalsIgnoreCase(assignee(task)));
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
            ? taskStates().of(indexOf(task)).cause()
            : delivered ? null : move.note(),
        task.priority(),
        task.labels(),
        assignee(task),
        task.test(),
        forAPerson(task),
        move.session(),
        delivered ? move.note() : null,
        move.reworks(),
        task.comments().stream()
            .map(each -> new TaskView.Comment(each.by(), each.text(), each.at()))
            .toList(),
        Subscriptions.subscribers(task),
        task.createdAt(),
        task.updatedAt());
  }

  /**
   * Like {@link #view}, but the reason lists the tasks of a cycle that a merge created. This needs
   * a search.
   */
  public TaskView viewWithCycle(Task task) {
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
    return taskStates().circular(indexOf(task)) ? anyCycleThrough(task) : Optional.empty();
  }

  /** Also finds a cycle that a finished task currently breaks. */
  Optional<List<String>> anyCycleThrough(Task task) {
    return graph
        .cycleThrough(indexOf(task))
        .map(path -> path.stream().map(i -> tasks.get(i).id()).toList());
  }

  private TaskStates taskStates() {
    TaskStates known = taskStates;
    if (known == null) {
      known = new TaskStates(tasks, graph);
      taskStates = known;
    }
    return known;
  }
}
