package dev.rallish.jobs.core;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Budget;
import dev.rallish.engine.session.StopCause;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Something that happened to a job. A record's name in snake_case is its type in the log. */
public sealed interface JobEvent {
  /**
   * The first event.
   *
   * @param clientEnvironment whether it runs in a client's environment, which a restart forgets
   */
  record Created(String id, JobKind kind, Budget budget, boolean clientEnvironment)
      implements JobEvent {}

  /** Written before the step has any effect. */
  record StepStarted(String lane, Step step) implements JobEvent {}

  /**
   * From now on a session spends the job's budget. Written before the session starts.
   *
   * @param lane null for a session that no step of this job runs, such as a ceremony
   * @param before what the session had already spent
   */
  record SessionJoined(@Nullable String lane, String session, Spending before) implements JobEvent {
    public SessionJoined {
      requireNonNull(session);
      requireNonNull(before);
    }
  }

  record StepFinished(String lane, StepResult result) implements JobEvent {}

  /** The step gave up because the job is stopping. It is taken again if the job is resumed. */
  record StepStopped(String lane) implements JobEvent {
    public StepStopped {
      requireNonNull(lane);
    }
  }

  record StopRequested(StopCause how, String detail) implements JobEvent {
    public StopRequested {
      requireNonNull(how);
      requireNonNull(detail);
    }
  }

  record Ended(JobOutcome outcome, Spending total) implements JobEvent {
    public Ended {
      requireNonNull(outcome);
      requireNonNull(total);
    }
  }

  /**
   * The job continues with this request. Steps that were interrupted are taken again.
   *
   * @param startedAt the time from which its deadline counts
   */
  record Resumed(JobKind kind, Budget budget, boolean clientEnvironment, Instant startedAt)
      implements JobEvent {}
}
