package dev.rallish.repo.board.rules;

import dev.rallish.contract.TaskState;
import dev.rallish.platform.text.Clip;
import java.util.Arrays;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Computes each task's state from its last move and everything that it waits for. */
final class TaskStates {
  private static final StateWithCause READY = new StateWithCause(TaskState.READY, null);
  private static final StateWithCause PENDING = new StateWithCause(TaskState.PENDING, null);
  private static final StateWithCause CIRCULAR =
      new StateWithCause(TaskState.BLOCKED, "it is in a dependency cycle, or waits for one");

  private final List<Task> tasks;
  private final DependencyGraph graph;

  /** Whether each task may start: ready, pending or blocked. */
  private final StateWithCause[] starts;

  private final StateWithCause[] ends;
  private final BitSet reached = new BitSet();

  /** A state. If it blocks the tasks that depend on it, the cause is the original reason. */
  record StateWithCause(TaskState state, @Nullable String cause) {}

  TaskStates(List<Task> tasks, DependencyGraph graph) {
    this.tasks = tasks;
    this.graph = graph;
    this.starts = new StateWithCause[tasks.size()];
    Arrays.fill(starts, CIRCULAR);
    this.ends = starts.clone();
    graph.walk(
        task -> tasks.get(task).move().state().finished() && !graph.isEpic(task),
        task -> starts[task] = start(task),
        task -> {
          ends[task] = graph.isEpic(task) ? ofEpic(task) : ofWork(task);
          reached.set(task);
        });
  }

  StateWithCause of(int task) {
    return reached.get(task) || graph.isEpic(task) ? ends[task] : ofWork(task);
  }

  boolean circular(int task) {
    return !reached.get(task);
  }

  private StateWithCause start(int task) {
    int epic = graph.epicOf(task);
    StateWithCause start =
        epic == DependencyGraph.NONE
            ? READY
            : stuck(tasks.get(epic).move().state())
                ? blockedBy(own(tasks.get(epic)))
                : starts[epic];
    int[] dependencies = graph.dependencies(task);
    for (int i = 0; i < dependencies.length; i++) {
      if (dependencies[i] == DependencyGraph.NONE) {
        String id = Clip.line(tasks.get(task).dependsOn().get(i), 70);
        return new StateWithCause(
            TaskState.BLOCKED,
            tasks.get(task).id() + " waits for " + id + ", which is not on the board");
      }
      StateWithCause other = ends[dependencies[i]];
      if (other.cause() != null) {
        return blockedBy(other);
      }
      if (!other.state().finished() && start.cause() == null) {
        start = PENDING;
      }
    }
    return start;
  }

  private StateWithCause ofWork(int task) {
    return open(tasks.get(task)) ? starts[task] : own(tasks.get(task));
  }

  /** An epic's state comes from its tasks. It is never finished before they are. */
  private StateWithCause ofEpic(int number) {
    Task epic = tasks.get(number);
    Set<TaskState> states = EnumSet.noneOf(TaskState.class);
    String cause = null;
    for (int child : graph.children(number)) {
      states.add(ends[child].state());
      cause = cause != null ? cause : ends[child].cause();
    }
    boolean finished = states.stream().allMatch(TaskState::finished);
    if (!open(epic) && (finished || !epic.move().state().finished())) {
      return own(epic);
    }
    if (states.isEmpty()) {
      return starts[number].cause() != null ? starts[number] : PENDING;
    }
    if (finished) {
      return new StateWithCause(TaskState.DONE, null);
    }
    boolean underWay = states.stream().anyMatch(TaskState::underWay);
    if (!underWay && !states.contains(TaskState.READY)) {
      return cause == null ? PENDING : new StateWithCause(TaskState.BLOCKED, cause);
    }
    boolean begun = underWay || states.contains(TaskState.DONE);
    return new StateWithCause(begun ? TaskState.IN_PROGRESS : TaskState.READY, cause);
  }

  private static StateWithCause own(Task task) {
    TaskState state = task.move().state();
    return new StateWithCause(
        state,
        !stuck(state)
            ? null
            : task.id() + (state == TaskState.BLOCKED ? " is set aside" : " needs a person"));
  }

  private static StateWithCause blockedBy(StateWithCause other) {
    return new StateWithCause(TaskState.BLOCKED, other.cause());
  }

  static boolean open(Task task) {
    return task.move().state() == TaskState.READY || task.move().state() == TaskState.PENDING;
  }

  private static boolean stuck(TaskState state) {
    return state == TaskState.NEEDS_HUMAN || state == TaskState.BLOCKED;
  }
}
