package dev.rallish.board;

import static java.util.stream.Collectors.toSet;

import dev.rallish.contract.TaskState;
import dev.rallish.text.Clip;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The state that each task is in, given its own last move and all that it waits for. */
final class Standings {
  private static final Standing READY = new Standing(TaskState.READY, null);
  private static final Standing PENDING = new Standing(TaskState.PENDING, null);
  private static final Standing CIRCULAR =
      new Standing(TaskState.BLOCKED, "it waits in or behind a cycle");

  private final Map<String, Task> tasks;
  private final Graph graph;

  /** Whether each task may start: ready, pending or blocked. */
  private final Map<String, Standing> starts;

  private final Map<String, Standing> ends;

  /** A state, and for one that holds up what is downstream, the first cause. */
  record Standing(TaskState state, @Nullable String cause) {}

  Standings(Map<String, Task> tasks, Graph graph) {
    this.tasks = tasks;
    this.graph = graph;
    this.starts = HashMap.newHashMap(tasks.size());
    this.ends = HashMap.newHashMap(tasks.size());
    graph.walk(
        point -> {
          Task task = point.task();
          if (point.end()) {
            ends.put(task.id(), graph.isEpic(task) ? ofEpic(task) : ofWork(task));
          } else {
            starts.put(task.id(), start(task));
          }
        });
  }

  Standing of(Task task) {
    Standing known = ends.get(task.id());
    return known != null ? known : graph.isEpic(task) ? CIRCULAR : ofWork(task);
  }

  boolean circular(Task task) {
    return !ends.containsKey(task.id());
  }

  private Standing start(Task task) {
    Task epic = graph.epicOf(task);
    Standing start =
        epic == null
            ? READY
            : stuck(epic.move().state())
                ? blockedBy(own(epic))
                : starts.getOrDefault(epic.id(), READY);
    for (String id : task.dependsOn()) {
      Task dependency = tasks.get(id);
      if (dependency == null) {
        return new Standing(
            TaskState.BLOCKED,
            task.id() + " waits for " + Clip.line(id, 70) + ", which is not on the board");
      }
      Standing other = of(dependency);
      if (other.cause() != null) {
        return blockedBy(other);
      }
      if (!other.state().finished() && start.cause() == null) {
        start = PENDING;
      }
    }
    return start;
  }

  private Standing ofWork(Task task) {
    return open(task) ? starts.getOrDefault(task.id(), CIRCULAR) : own(task);
  }

  /** An epic follows its tasks, and is never finished before they are. */
  private Standing ofEpic(Task epic) {
    List<Standing> children = graph.children(epic).stream().map(this::of).toList();
    boolean finished = children.stream().allMatch(child -> child.state().finished());
    if (!open(epic) && (finished || !epic.move().state().finished())) {
      return own(epic);
    }
    if (children.isEmpty()) {
      Standing start = starts.getOrDefault(epic.id(), CIRCULAR);
      return start.cause() != null ? start : PENDING;
    }
    if (finished) {
      return new Standing(TaskState.DONE, null);
    }
    Set<TaskState> states = children.stream().map(Standing::state).collect(toSet());
    String cause =
        children.stream().map(Standing::cause).filter(Objects::nonNull).findFirst().orElse(null);
    boolean moving =
        states.contains(TaskState.READY) || states.stream().anyMatch(TaskState::underWay);
    if (!moving) {
      return cause == null ? PENDING : new Standing(TaskState.BLOCKED, cause);
    }
    boolean begun =
        states.contains(TaskState.DONE) || states.stream().anyMatch(TaskState::underWay);
    return new Standing(begun ? TaskState.IN_PROGRESS : TaskState.READY, cause);
  }

  private static Standing own(Task task) {
    TaskState state = task.move().state();
    return new Standing(
        state,
        !stuck(state)
            ? null
            : task.id() + (state == TaskState.BLOCKED ? " is set aside" : " needs a person"));
  }

  private static Standing blockedBy(Standing other) {
    return new Standing(TaskState.BLOCKED, other.cause());
  }

  static boolean open(Task task) {
    return task.move().state() == TaskState.READY || task.move().state() == TaskState.PENDING;
  }

  private static boolean stuck(TaskState state) {
    return state == TaskState.NEEDS_HUMAN || state == TaskState.BLOCKED;
  }
}
