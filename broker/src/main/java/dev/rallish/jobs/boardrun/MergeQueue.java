package dev.rallish.jobs.boardrun;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.RunNews;
import dev.rallish.jobs.boardrun.TaskSteps.MergeFailed;
import dev.rallish.jobs.boardrun.TaskSteps.Merged;
import dev.rallish.jobs.checkout.IntegrationBranch;
import dev.rallish.jobs.core.StepResult;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Moves the integration branch, one merge at a time, and only to a tree that it has seen pass. */
final class MergeQueue {
  private final RunContext run;
  private final IntegrationBranch integration;
  private final ReentrantLock lock = new ReentrantLock(true);

  /** The user's latest commit that has been tried, so that a failure is reported only once. */
  private volatile String considered = "";

  MergeQueue(RunContext run) {
    this.run = run;
    this.integration = run.integration();
  }

  /**
   * Merges a task's work.
   *
   * @param ownTest the task's own test command, if it has one
   * @param beforeAdvancing may throw, to leave the branch as it is
   */
  StepResult merge(
      String commit, String message, @Nullable String ownTest, Runnable beforeAdvancing)
      throws IOException {
    return merge(commit, message, ownTest, ownTest == null, beforeAdvancing);
  }

  private StepResult merge(
      String commit,
      String message,
      @Nullable String ownTest,
      boolean strict,
      Runnable beforeAdvancing)
      throws IOException {
    lock.lock();
    try {
      if (run.stopping()) {
        throw new CancellationException();
      }
      if (integration.contains(commit)) {
        return ownTest == null ? new Merged(List.of(), false) : testTip(ownTest);
      }
      String tip = integration.tip();
      IntegrationBranch.MergeAttempt attempt = integration.tryMerge(tip, commit, message);
      String merged = attempt.commit();
      if (merged == null) {
        return new MergeFailed(
            CheckFailure.in(
                "It conflicts with " + IntegrationBranch.BRANCH + " in", attempt.conflicts()));
      }
      Optional<String> projects =
          projectTest(attempt.folder()).filter(test -> !test.equals(ownTest));
      Optional<CheckFailure> failure = run.setUp(attempt.folder());
      if (failure.isEmpty() && ownTest != null) {
        failure = run.test(ownTest, attempt.folder());
      }
      if (failure.isEmpty() && projects.isPresent()) {
        failure = run.test(projects.get(), attempt.folder());
        if (failure.isPresent() && !strict && failsAt(tip)) {
          run.progress()
              .post(
                  RunNews.Kind.NOTICE,
                  null,
                  failure.get().what() + ", as it did before this merge.");
          failure = Optional.empty();
        }
      }
      if (failure.isPresent()) {
        return new MergeFailed(
            failure.get().where("once it is merged into " + IntegrationBranch.BRANCH));
      }
      beforeAdvancing.run();
      integration.advance(tip, merged);
      return new Merged(
          integration.changedPaths(tip, merged), ownTest != null || projects.isPresent());
    } finally {
      lock.unlock();
    }
  }

  /** For a task that changed nothing, and so claims that its test passes as things are. */
  private StepResult testTip(String test) throws IOException {
    Path folder = integration.checkOut(integration.tip());
    Optional<CheckFailure> failure = run.setUp(folder);
    return (failure.isPresent() ? failure : run.test(test, folder))
        .<StepResult>map(
            each ->
                new MergeFailed(
                    each.where(
                        "on " + IntegrationBranch.BRANCH + ", and the task changed nothing")))
        .orElse(new Merged(List.of(), true));
  }

  private Optional<String> projectTest(Path folder) {
    return run.terms().testCommand(folder, run.job().environment());
  }

  /** The project's tests may fail until the last task, but a merge must not break passing tests. */
  private boolean failsAt(String tip) throws IOException {
    Path folder = integration.checkOut(tip);
    Optional<String> test = projectTest(folder);
    return test.isEmpty()
        || run.setUp(folder).isPresent()
        || run.test(test.get(), folder).isPresent();
  }

  /** Merges in what the user has committed, such as the result of a human task. */
  void mergeUserCommits() throws IOException {
    String commit = integration.userTip();
    if (commit.equals(considered)) {
      return;
    }
    lock.lock();
    try {
      if (!commit.equals(considered)) {
        String branch = integration.userBranch().orElse("HEAD");
        mergeUserCommit(commit, branch)
            .ifPresent(
                why ->
                    run.progress()
                        .post(
                            RunNews.Kind.NEEDS_HUMAN,
                            null,
                            "Tasks continue without your latest commits on "
                                + branch
                                + ". "
                                + why));
        considered = commit;
      }
    } finally {
      lock.unlock();
    }
  }

  /** Merges the commit. Returns the reason if that fails. */
  private Optional<String> mergeUserCommit(String commit, String branch) throws IOException {
    try {
      integration.requireNothingDropped();
    } catch (Refusal e) {
      return Optional.of(e.getMessage() + ".");
    }
    if (!integration.fastForward(commit)
        && merge(commit, "Merge " + branch, null, false, () -> {})
            instanceof MergeFailed(CheckFailure failure)) {
      return Optional.of(
          failure.what() + ". To join the two: git merge " + IntegrationBranch.BRANCH);
    }
    integration.recordUserCommit(commit);
    return Optional.empty();
  }
}
