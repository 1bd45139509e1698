package dev.rallish.jobs.core;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.JobResult;
import dev.rallish.contract.Problem;
import dev.rallish.contract.State;
import dev.rallish.engine.session.StopCause;
import org.jspecify.annotations.Nullable;

/**
 * How a job ended.
 *
 * @param hint what to do next
 * @param problem the refusal that ended it, if one did
 * @param session the session that the outcome is about
 */
public record JobOutcome(
    State state,
    String detail,
    @Nullable String hint,
    @Nullable Problem problem,
    @Nullable String session,
    @Nullable JobResult result) {
  public JobOutcome {
    requireNonNull(state);
    requireNonNull(detail);
  }

  public static JobOutcome of(State state, String detail, @Nullable String hint) {
    return new JobOutcome(state, detail, hint, null, null, null);
  }

  public static JobOutcome of(StepResult.Refused refused) {
    Problem problem = refused.problem();
    return new JobOutcome(
        State.FAILED, problem.detail() + ".", problem.hint(), problem, null, null);
  }

  /** The job ends as its session did. */
  public static JobOutcome of(StepResult.SessionEnded ended) {
    return of(ended.state(), ended.detail(), "See it with: rallish session show " + ended.session())
        .about(ended.session());
  }

  /** For a job that was told to stop. */
  public static JobOutcome stopped(Job job) {
    Next.Stop stop = requireNonNull(job.stop());
    return of(
            stop.how() == StopCause.BROKER_ERROR ? State.FAILED : State.INTERRUPTED,
            stop.detail(),
            job.howToResume())
        .about(job.main().session());
  }

  public JobOutcome about(@Nullable String id) {
    return new JobOutcome(state, detail, hint, problem, id, result);
  }

  public JobOutcome with(JobResult made) {
    return new JobOutcome(state, detail, hint, problem, session, made);
  }

  public JobOutcome withHint(String other) {
    return new JobOutcome(state, detail, other, problem, session, result);
  }
}
