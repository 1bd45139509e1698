package dev.rallish.jobs.boardrun;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.State;
import dev.rallish.contract.TaskState;
import dev.rallish.contract.TaskView;
import dev.rallish.engine.session.Command;
import dev.rallish.engine.session.Halt;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** How a run stands: its state, why, and the user's branch if the work was merged into it. */
record Standing(State state, @Nullable String detail, @Nullable String mergedInto) {
  /** {@code fatalFaults} is the number of faults in a row that stopped the run, or 0. */
  static Standing of(Site site, List<TaskView> left, int fatalFaults) {
    Command.Stop halt = site.halt().getNow(null);
    if (halt != null && halt.how() != Halt.OUT_OF_TIME) {
      return new Standing(
          halt.how() == Halt.BROKER_ERROR ? State.FAILED : State.INTERRUPTED, halt.detail(), null);
    }
    if (left.isEmpty()) {
      return new Standing(State.COMPLETED, "No task is left.", null);
    }
    Optional<Command.Stop> spent = site.purse().spent();
    if (spent.isPresent()
        && left.stream().anyMatch(task -> task.state() == TaskState.READY && !task.human())) {
      return new Standing(State.EXHAUSTED, spent.get().detail(), null);
    }
    return fatalFaults > 0
        ? new Standing(
            State.FAILED,
            "It stopped when " + fatalFaults + " tasks in a row could not be worked on.",
            null)
        : new Standing(State.NEEDS_HUMAN, "Nothing that is left can be started by this run.", null);
  }

  /** Moves the user's branch, if that was asked for and the run was not cut short. */
  Standing deliver(Site site, MergeQueue queue) {
    if (!site.orders().merge() || site.halt().isDone()) {
      return this;
    }
    String why;
    try {
      queue.catchUp();
      site.integration().deliver();
      return new Standing(state, detail, site.integration().usersBranch().orElse(null));
    } catch (CancellationException e) {
      why = "the run was stopped";
    } catch (Refusal | IOException | UncheckedIOException e) {
      why = String.valueOf(e.getMessage());
    }
    return new Standing(
        state == State.COMPLETED ? State.NEEDS_HUMAN : state,
        detail + " Your branch was not moved: " + why,
        null);
  }
}
