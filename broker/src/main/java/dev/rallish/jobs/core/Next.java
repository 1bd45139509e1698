package dev.rallish.jobs.core;

import dev.rallish.engine.session.StopCause;
import java.util.Map;

/** A kind's answer to "what now?". */
public sealed interface Next {
  /** The step that each lane should take. A lane that is in a step finishes that one first. */
  record Steps(Map<String, Step> byLane) implements Next {}

  /** Tells the steps under way to stop. */
  record Stop(StopCause how, String detail) implements Next {}

  /** Ends the job, once no step is under way. */
  record End(JobOutcome outcome) implements Next {}

  /** One step in the main lane. */
  static Next step(Step step) {
    return new Steps(Map.of(Job.MAIN, step));
  }

  static Next end(JobOutcome outcome) {
    return new End(outcome);
  }
}
