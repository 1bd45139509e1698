package dev.rallish.repo.board.rules;

import static java.util.Objects.requireNonNull;

import java.nio.IntBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The dependencies between tasks, by task index. It contains no states, so claims and comments do
 * not change it. A task has two points, its start and its end. Its start waits for its
 * dependencies' ends and its epic's start, and an epic's end waits for its tasks' ends. No method
 * is recursive, because a chain may be as long as the board.
 */
final class DependencyGraph {
  static final int NONE = -1;

  private final Map<String, Integer> indexes;
  private final int[] epics;
  private final int[][] dependencies;
  private final int[][] children;
  private final int[][] dependants;
  private final boolean[] declaredEpics;

  DependencyGraph(List<Task> tasks) {
    int size = tasks.size();
    indexes = HashMap.newHashMap(size);
    tasks.forEach(task -> indexes.put(task.id(), indexes.size()));
    epics = new int[size];
    dependencies = new int[size][];
    declaredEpics = new boolean[size];
    var parents = new int[size][];
    for (int i = 0; i < size; i++) {
      Task task = tasks.get(i);
      epics[i] = indexOf(task.epic());
      parents[i] = new int[] {epics[i]};
      declaredEpics[i] = task.declaredEpic();
      dependencies[i] = new int[task.dependsOn().size()];
      Arrays.setAll(dependencies[i], each -> indexOf(task.dependsOn().get(each)));
    }
    children = reversed(parents);
    dependants = reversed(dependencies);
  }

  private static int[][] reversed(int[][] edges) {
    var counts = new int[edges.length];
    for (int[] targets : edges) {
      for (int target : targets) {
        if (target != NONE) {
          counts[target]++;
        }
      }
    }
    var reversed = new int[edges.length][];
    Arrays.setAll(reversed, i -> new int[counts[i]]);
    for (int i = edges.length - 1; i >= 0; i--) {
      for (int target : edges[i]) {
        if (target != NONE) {
          reversed[target][--counts[target]] = i;
        }
      }
    }
    return reversed;
  }

  /** Whether the graph stays valid when the first task is replaced by the second. */
  static boolean sameShape(Task one, Task other) {
    return Objects.equals(one.epic(), other.epic())
        && one.dependsOn().equals(other.dependsOn())
        && one.declaredEpic() == other.declaredEpic();
  }

  int indexOf(@Nullable String id) {
    return indexes.getOrDefault(id, NONE);
  }

  int epicOf(int task) {
    return epics[task];
  }

  /** {@link #NONE} means a dependency that is not on the board. */
  int[] dependencies(int task) {
    return dependencies[task];
  }

  int[] children(int task) {
    return children[task];
  }

  boolean isEpic(int task) {
    return declaredEpics[task] || children[task].length > 0;
  }

  /** The task's epics, innermost first. After a merge, two epics can contain each other. */
  Set<Integer> epicsAbove(int task) {
    var above = new LinkedHashSet<Integer>();
    int epic = epics[task];
    while (epic != NONE && above.add(epic)) {
      epic = epics[epic];
    }
    return above;
  }

  private static int start(int task) {
    return 2 * task;
  }

  private static int end(int task) {
    return 2 * task + 1;
  }

  private void forEachWaiter(int point, IntConsumer action) {
    int task = point / 2;
    if (point == start(task)) {
      action.accept(end(task));
      for (int child : children[task]) {
        action.accept(start(child));
      }
      return;
    }
    for (int dependant : dependants[task]) {
      action.accept(start(dependant));
    }
    if (epics[task] != NONE) {
      action.accept(end(epics[task]));
    }
  }

  /** The shortest path by which the task waits for itself, with the task at both ends. */
  Optional<List<Integer>> cycleThrough(int task) {
    return cycleFrom(start(task)).or(() -> cycleFrom(end(task)));
  }

  private Optional<List<Integer>> cycleFrom(int origin) {
    var awaited = new HashMap<Integer, Integer>();
    var queue = new ArrayDeque<>(List.of(origin));
    while (!queue.isEmpty() && !awaited.containsKey(origin)) {
      int point = queue.remove();
      forEachWaiter(
          point,
          waiter -> {
            if (awaited.putIfAbsent(waiter, point) == null) {
              queue.add(waiter);
            }
          });
    }
    if (!awaited.containsKey(origin)) {
      return Optional.empty();
    }
    var path = new ArrayList<>(List.of(origin / 2));
    int point = origin;
    do {
      point = requireNonNull(awaited.get(point));
      if (point / 2 != path.getLast()) {
        path.add(point / 2);
      }
    } while (point != origin);
    if (path.size() == 1) {
      path.add(path.getFirst());
    }
    return Optional.of(path);
  }

  /**
   * Visits each start and end after everything that it waits for. It skips the points that are in a
   * cycle or wait for one.
   *
   * @param settled the tasks that wait for nothing
   */
  void walk(IntPredicate settled, IntConsumer atStart, IntConsumer atEnd) {
    var waits = new int[2 * epics.length];
    IntBuffer free = IntBuffer.allocate(waits.length);
    for (int task = 0; task < epics.length; task++) {
      if (settled.test(task)) {
        free.put(start(task)).put(end(task));
        continue;
      }
      waits[end(task)] = 1 + children[task].length;
      waits[start(task)] = epics[task] == NONE ? 0 : 1;
      for (int dependency : dependencies[task]) {
        waits[start(task)] += dependency == NONE ? 0 : 1;
      }
      if (waits[start(task)] == 0) {
        free.put(start(task));
      }
    }
    IntConsumer release =
        waiter -> {
          if (--waits[waiter] == 0) {
            free.put(waiter);
          }
        };
    for (int next = 0; next < free.position(); next++) {
      int point = free.get(next);
      (point == start(point / 2) ? atStart : atEnd).accept(point / 2);
      forEachWaiter(point, release);
    }
  }
}
