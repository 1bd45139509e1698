package dev.rallish.jobs.boardrun;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.RunNews;
import dev.rallish.jobs.checkout.Integration;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Moves the integration branch, one merge at a time, and only to a tree that it has seen pass. */
final class MergeQueue {
  private final Site site;
  private final Integration integration;
  private final ReentrantLock turn = new ReentrantLock(true);

  /** The user's latest commit that has been tried, so that a failure is told of once. */
  private volatile String considered = "";

  /** What came of a merge. */
  sealed interface Result {}

  record Merged(List<String> paths, boolean tested) implements Result {}

  record Refused(Fault fault) implements Result {}

  MergeQueue(Site site) {
    this.site = site;
    this.integration = site.integration();
  }

  /**
   * Merges a task's work.
   *
   * @param ownTest the task's, if it has one
   * @param lastLook may throw, to leave the branch as it is
   */
  Result merge(String commit, String message, @Nullable String ownTest, Runnable lastLook)
      throws IOException {
    return merge(commit, message, ownTest, ownTest == null, lastLook);
  }

  private Result merge(
      String commit, String message, @Nullable String ownTest, boolean strict, Runnable lastLook)
      throws IOException {
    turn.lock();
    try {
      if (site.halt().isDone()) {
        throw new CancellationException();
      }
      if (integration.contains(commit)) {
        return ownTest == null ? new Merged(List.of(), false) : testTip(ownTest);
      }
      String tip = integration.tip();
      Integration.Trial trial = integration.tryMerge(tip, commit, message);
      String merged = trial.commit();
      if (merged == null) {
        return new Refused(
            Fault.in("It conflicts with " + Integration.BRANCH + " in", trial.conflicts()));
      }
      Optional<String> projects = projectTest(trial.folder()).filter(test -> !test.equals(ownTest));
      Optional<Fault> fault = site.setUp(trial.folder());
      if (fault.isEmpty() && ownTest != null) {
        fault = site.test(ownTest, trial.folder());
      }
      if (fault.isEmpty() && projects.isPresent()) {
        fault = site.test(projects.get(), trial.folder());
        if (fault.isPresent() && !strict && redAt(tip)) {
          site.bulletin()
              .post(
                  RunNews.Kind.NOTICE, null, fault.get().what() + ", as it did before this merge.");
          fault = Optional.empty();
        }
      }
      if (fault.isPresent()) {
        return new Refused(fault.get().where("once it is merged into " + Integration.BRANCH));
      }
      lastLook.run();
      integration.advance(tip, merged);
      return new Merged(integration.paths(tip, merged), ownTest != null || projects.isPresent());
    } finally {
      turn.unlock();
    }
  }

  /** For a task that changed nothing, and so claims that its test passes as things are. */
  private Result testTip(String test) throws IOException {
    Path folder = integration.checkOut(integration.tip());
    Optional<Fault> fault = site.setUp(folder);
    return (fault.isPresent() ? fault : site.test(test, folder))
        .<Result>map(
            each ->
                new Refused(
                    each.where("on " + Integration.BRANCH + ", and the task changed nothing")))
        .orElse(new Merged(List.of(), true));
  }

  private Optional<String> projectTest(Path folder) {
    return site.terms().testCommand(folder, site.shell().environment());
  }

  /** The project's tests may be red until the last task, but a merge must not turn them red. */
  private boolean redAt(String tip) throws IOException {
    Path folder = integration.checkOut(tip);
    Optional<String> test = projectTest(folder);
    return test.isEmpty()
        || site.setUp(folder).isPresent()
        || site.test(test.get(), folder).isPresent();
  }

  /** Takes in what the user has committed, such as the result of a human task. */
  void catchUp() throws IOException {
    String commit = integration.usersTip();
    if (commit.equals(considered)) {
      return;
    }
    turn.lock();
    try {
      if (!commit.equals(considered)) {
        String branch = integration.usersBranch().orElse("HEAD");
        takeIn(commit, branch)
            .ifPresent(
                why ->
                    site.bulletin()
                        .post(
                            RunNews.Kind.NEEDS_HUMAN,
                            null,
                            "Tasks go on without your latest commits on " + branch + ". " + why));
        considered = commit;
      }
    } finally {
      turn.unlock();
    }
  }

  /** Says why not, if it cannot. */
  private Optional<String> takeIn(String commit, String branch) throws IOException {
    try {
      integration.requireNothingDropped();
    } catch (Refusal e) {
      return Optional.of(e.getMessage() + ".");
    }
    if (!integration.fastForward(commit)
        && merge(commit, "Merge " + branch, null, false, () -> {})
            instanceof Refused(Fault fault)) {
      return Optional.of(fault.what() + ". To join the two: git merge " + Integration.BRANCH);
    }
    integration.took(commit);
    return Optional.empty();
  }
}
