package dev.rallish.jobs.core;

import org.jspecify.annotations.Nullable;

/**
 * What a job was asked to do, and its rules. A kind is a record that is written to the log, so it
 * never holds an environment.
 */
public interface JobKind {
  /**
   * Decides what the job does next. This is pure: the runner acts on the answer, and asks again
   * after each event.
   */
  Next next(Job job);

  /** What it works on, in a few words, such as "issue #42". */
  String title();

  /** The folder of its repository. */
  String repo();

  /**
   * Whether its sessions run at the same time, and must be stopped when the shared budget is spent.
   * Otherwise each gets what is left as its own budget.
   */
  default boolean runsSessionsInParallel() {
    return false;
  }

  /**
   * Whether a new daemon may resume the job automatically. It does so only if the job needs no
   * client's environment.
   */
  default boolean resumesAlone() {
    return true;
  }

  /** The command that resumes the job, if that is not {@code rallish job resume}. */
  default @Nullable String ownResumeCommand(Job job) {
    return null;
  }

  /** Whether resuming this session also resumes the job, which has ended. */
  default boolean resumesWith(Job job, String session) {
    return job.resumable() && ownResumeCommand(job) == null && session.equals(job.main().session());
  }
}
