package dev.rallish.jobs.core;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A sequence of a job's steps. Lanes run in parallel; most jobs have only one.
 *
 * @param open the step that is under way
 * @param session the session of the step that is under way, or that was stopped
 * @param finished oldest first
 */
public record Lane(@Nullable Step open, @Nullable String session, List<Finished> finished) {
  static final Lane EMPTY = new Lane(null, null, List.of());

  /**
   * A step and its result.
   *
   * @param seq the number of the result's event, which gives the order across all lanes
   */
  public record Finished(long seq, Step step, StepResult result) {}

  public @Nullable Finished last() {
    return finished.isEmpty() ? null : finished.getLast();
  }

  /** The results of this type, oldest first. */
  public <T extends StepResult> List<T> results(Class<T> type) {
    return finished.stream()
        .map(Finished::result)
        .filter(type::isInstance)
        .map(type::cast)
        .toList();
  }

  public <T extends StepResult> Optional<T> latest(Class<T> type) {
    return results(type).reversed().stream().findFirst();
  }

  /** The latest result of this type, for a rule that runs only after there is one. */
  public <T extends StepResult> T get(Class<T> type) {
    return latest(type).orElseThrow();
  }

  /** The steps that finished after this event. */
  public Lane after(long seq) {
    return new Lane(open, session, finished.stream().filter(each -> each.seq() > seq).toList());
  }

  Lane in(@Nullable Step step) {
    return new Lane(step, session, finished);
  }

  Lane with(String id) {
    return new Lane(open, id, finished);
  }

  Lane finish(long seq, StepResult result) {
    if (open == null) {
      throw new IllegalStateException("No step is under way");
    }
    var all = new ArrayList<>(finished);
    all.add(new Finished(seq, open, result));
    return new Lane(null, null, List.copyOf(all));
  }
}
