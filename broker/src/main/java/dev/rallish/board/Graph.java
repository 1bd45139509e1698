package dev.rallish.board;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What waits for what. A task has a start and an end. Its start waits for its dependencies' ends
 * and for its epic's start, and an epic's end waits for its tasks' ends. Nothing here recurses,
 * since a chain may be as long as the board.
 */
final class Graph {
  private final Map<String, Task> tasks;
  private final Map<String, List<Task>> children = new HashMap<>();

  /** A task's start or end. */
  record Point(Task task, boolean end) {
    // Hashing all of a task would cost more than the walk.
    @Override
    public int hashCode() {
      return task.id().hashCode() * 2 + (end ? 1 : 0);
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Point point && point.end == end && point.task.id().equals(task.id());
    }
  }

  Graph(Map<String, Task> tasks) {
    this.tasks = tasks;
    for (Task task : tasks.values()) {
      if (task.epic() != null) {
        children.computeIfAbsent(task.epic(), _ -> new ArrayList<>()).add(task);
      }
    }
  }

  List<Task> children(Task epic) {
    return children.getOrDefault(epic.id(), List.of());
  }

  boolean isEpic(Task task) {
    return task.declaredEpic() || children.containsKey(task.id());
  }

  @Nullable Task epicOf(Task task) {
    return task.epic() == null ? null : tasks.get(task.epic());
  }

  /** From its own epic outwards. A merge can leave two epics inside each other. */
  List<Task> epicsAbove(Task task) {
    var above = new LinkedHashMap<String, Task>();
    Task epic = epicOf(task);
    while (epic != null && above.putIfAbsent(epic.id(), epic) == null) {
      epic = epicOf(epic);
    }
    return List.copyOf(above.values());
  }

  private List<Point> awaitedBy(Point point) {
    var awaited = new ArrayList<Point>();
    Task task = point.task();
    if (point.end()) {
      awaited.add(new Point(task, false));
      children(task).forEach(child -> awaited.add(new Point(child, true)));
      return awaited;
    }
    for (String id : task.dependsOn()) {
      Task dependency = tasks.get(id);
      if (dependency != null) {
        awaited.add(new Point(dependency, true));
      }
    }
    Task epic = epicOf(task);
    if (epic != null) {
      awaited.add(new Point(epic, false));
    }
    return awaited;
  }

  /** The ids on the shortest way by which the task waits for itself, with its own at both ends. */
  Optional<List<String>> cycleThrough(Task task) {
    return cycleThrough(new Point(task, false)).or(() -> cycleThrough(new Point(task, true)));
  }

  private Optional<List<String>> cycleThrough(Point origin) {
    var cameFrom = new HashMap<Point, Point>();
    var queue = new ArrayDeque<>(List.of(origin));
    while (!queue.isEmpty() && !cameFrom.containsKey(origin)) {
      Point point = queue.remove();
      for (Point next : awaitedBy(point)) {
        if (cameFrom.putIfAbsent(next, point) == null) {
          queue.add(next);
        }
      }
    }
    if (!cameFrom.containsKey(origin)) {
      return Optional.empty();
    }
    var ids = new ArrayDeque<>(List.of(origin.task().id()));
    Point point = origin;
    do {
      point = requireNonNull(cameFrom.get(point));
      if (!point.task().id().equals(ids.getFirst())) {
        ids.addFirst(point.task().id());
      }
    } while (!point.equals(origin));
    if (ids.size() == 1) {
      ids.add(ids.getFirst());
    }
    return Optional.of(List.copyOf(ids));
  }

  /**
   * Gives each point to the visitor after all that it waits for, and leaves out those that lie on
   * or behind a cycle. A finished task waits for nothing.
   */
  void walk(Consumer<Point> visitor) {
    var nodes = HashMap.<Point, Node>newHashMap(2 * tasks.size());
    var free = new ArrayDeque<Node>();
    for (Task task : tasks.values()) {
      for (Point point : List.of(new Point(task, false), new Point(task, true))) {
        Node node = nodes.computeIfAbsent(point, Node::new);
        if (!task.move().state().finished() || isEpic(task)) {
          for (Point awaited : awaitedBy(point)) {
            nodes.computeIfAbsent(awaited, Node::new).waiters.add(node);
            node.waits++;
          }
        }
        if (node.waits == 0) {
          free.add(node);
        }
      }
    }
    while (!free.isEmpty()) {
      Node node = free.remove();
      visitor.accept(node.point);
      for (Node waiter : node.waiters) {
        if (--waiter.waits == 0) {
          free.add(waiter);
        }
      }
    }
  }

  private static final class Node {
    private final Point point;
    private final List<Node> waiters = new ArrayList<>();
    private int waits;

    Node(Point point) {
      this.point = point;
    }
  }
}
