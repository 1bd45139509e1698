package dev.rallish.jobs.runner;

import dev.rallish.jobs.core.Step;
import dev.rallish.jobs.core.StepResult;
import java.io.IOException;

/** Carries out one job's steps. Each lane calls it from a thread of its own. */
public interface JobWorker {
  /**
   * Takes a step.
   *
   * @throws Refusal if it cannot be done, which becomes the step's result
   * @throws CancellationException if it gave up because the job is stopping
   */
  StepResult take(String lane, Step step) throws IOException, InterruptedException;

  /** Called once the last step is over, before the job's end is announced. */
  default void close() {}
}
