package dev.rallish.jobs.boardrun;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.RunNews;
import dev.rallish.contract.State;
import dev.rallish.contract.TaskState;
import dev.rallish.engine.service.SessionSettings;
import dev.rallish.engine.session.Plan;
import dev.rallish.jobs.boardrun.TaskSteps.AlreadyMerged;
import dev.rallish.jobs.boardrun.TaskSteps.CheckoutUpdated;
import dev.rallish.jobs.boardrun.TaskSteps.Commit;
import dev.rallish.jobs.boardrun.TaskSteps.ContinueSession;
import dev.rallish.jobs.boardrun.TaskSteps.Finish;
import dev.rallish.jobs.boardrun.TaskSteps.Inspect;
import dev.rallish.jobs.boardrun.TaskSteps.Inspected;
import dev.rallish.jobs.boardrun.TaskSteps.Merge;
import dev.rallish.jobs.boardrun.TaskSteps.Release;
import dev.rallish.jobs.boardrun.TaskSteps.Released;
import dev.rallish.jobs.boardrun.TaskSteps.SendBack;
import dev.rallish.jobs.boardrun.TaskSteps.StartSession;
import dev.rallish.jobs.boardrun.TaskSteps.Untrusted;
import dev.rallish.jobs.boardrun.TaskSteps.UpdateCheckout;
import dev.rallish.jobs.boardrun.TaskSteps.Verdict;
import dev.rallish.jobs.checkout.IntegrationBranch;
import dev.rallish.jobs.checkout.TaskCheckout;
import dev.rallish.jobs.core.LastSession;
import dev.rallish.jobs.core.Step;
import dev.rallish.jobs.core.StepResult;
import dev.rallish.platform.home.DiskErrors;
import dev.rallish.repo.board.rules.Board;
import dev.rallish.repo.board.rules.Task;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** Carries out the steps of one claimed task. */
final class TaskWorker {
  private final RunContext run;
  private final MergeQueue queue;
  private final String lane;
  private final TaskClaim claim;
  private final TaskCheckout checkout;

  TaskWorker(RunContext run, MergeQueue queue, String lane) {
    this.run = run;
    this.queue = queue;
    this.lane = lane;
    this.claim = new TaskClaim(run, BoardRunState.taskOf(lane));
    this.checkout = run.checkout(claim.id());
  }

  StepResult take(Step step) throws InterruptedException {
    var delivery = new TaskDelivery(claim, checkout);
    try {
      return switch (step) {
        case Inspect inspect -> inspect(inspect);
        case UpdateCheckout update -> update(update);
        case StartSession start ->
            new TaskSession(claim, checkout, lane, start.note()).start(start);
        case ContinueSession last ->
            new TaskSession(claim, checkout, lane, last.note()).takeOver(last);
        case Commit commit -> delivery.commit(commit);
        case Merge merge ->
            queue.merge(
                merge.commit(),
                IntegrationBranch.mergeMessage(claim.id(), claim.task().title()),
                merge.test(),
                claim::task);
        case SendBack back -> delivery.sendBack(back.failure());
        case Finish finish -> delivery.finish(finish);
        case Release release -> release(release);
        default -> throw new IllegalStateException("A task has no step " + step);
      };
    } catch (TaskClaim.Lost e) {
      claim.post(
          RunNews.Kind.NOTICE,
          "It was taken from the run. Its work stays in " + checkout.folder() + ".");
      return new Released(Verdict.LEFT);
    } catch (IOException e) {
      throw DiskErrors.refusal(e, checkout.folder());
    } catch (UncheckedIOException e) {
      throw DiskErrors.refusal(requireNonNull(e.getCause()), checkout.folder());
    }
  }

  private StepResult inspect(Inspect step) throws IOException {
    Task task = claim.task();
    // The board may have lost the line that recorded the merge.
    if (run.integration().countMerges(task.id(), task.createdAt()) > task.move().reopened()) {
      return new AlreadyMerged();
    }
    warnOfMissingWork(task);
    boolean existed = checkout.open();
    if (!run.trusts(task)) {
      return new Untrusted();
    }
    return new Inspected(
        task.test(),
        existed,
        claim
            .sessionIn(checkout, step.lastSession())
            .map(
                last ->
                    new LastSession(
                        last.id(),
                        last.state(),
                        sameRequest(task, last.plan()),
                        last.state() == State.COMPLETED
                            && checkout.matchesTree(
                                last.progress().tree(), last.metadata().artifacts()),
                        LastSession.spentItsOwnBudget(last)))
            .orElse(null));
  }

  /** Whether the session would be started in the same way today. */
  private boolean sameRequest(Task task, Plan plan) {
    SessionSettings settings = run.terms();
    String test = task.test() != null ? task.test() : settings.rules().testCommand();
    return plan.task().equals(TaskBrief.task(task))
        && settings.matches(plan, run.options().local().withTest(null))
        && (Objects.equals(test, plan.rules().testCommand())
            || (test == null && settings.guessTests()));
  }

  /** A clone can have the board without having the integration branch. */
  private void warnOfMissingWork(Task task) {
    Board board = run.board().read();
    board.dependencies(task).stream()
        .flatMap(each -> board.leafTasks(each).stream())
        .filter(
            each ->
                each.move().state() == TaskState.DONE
                    && String.valueOf(each.move().note()).contains(TaskDelivery.FILES))
        .filter(each -> run.integration().countMerges(each.id(), each.createdAt()) == 0)
        .findFirst()
        .ifPresent(
            each ->
                claim.post(
                    RunNews.Kind.NOTICE,
                    "It builds on "
                        + each.id()
                        + ", whose merge is not in this history. Unless that was squashed, its files are missing."));
  }

  private StepResult update(UpdateCheckout step) throws IOException {
    Task task = claim.task();
    if (!run.trusts(task)) {
      return new Untrusted();
    }
    queue.mergeUserCommits();
    if (step.hasWork()) {
      checkout.deleteArtifacts(
          claim
              .sessionIn(checkout, step.earlierSession())
              .map(earlier -> earlier.metadata().artifacts())
              .orElse(Map.of()));
      checkout.commit(
          checkout.tree(Map.of()), task.title() + "\n\nUnfinished.\n\nTask: " + task.id());
    }
    List<String> merging = checkout.mergeUpstream();
    List<String> conflicts = merging.isEmpty() ? checkout.filesWithConflictMarkers() : merging;
    return new CheckoutUpdated(
        task.test(), conflicts, conflicts.isEmpty() ? setUp().orElse(null) : null);
  }

  private Optional<CheckFailure> setUp() throws IOException {
    if (run.options().setup() == null) {
      return Optional.empty();
    }
    checkout.beginSetUp();
    try {
      return run.setUp(checkout.folder());
    } finally {
      checkout.endSetUp();
    }
  }

  private StepResult release(Release step) {
    String title = claim.task().title();
    claim.move(step.to(), step.note(), step.output());
    switch (step.to()) {
      case DONE -> claim.post(RunNews.Kind.MERGED, title + " (merged by an earlier run)");
      case NEEDS_HUMAN ->
          claim.post(RunNews.Kind.NEEDS_HUMAN, requireNonNullElse(step.output(), step.note()));
      default -> claim.post(RunNews.Kind.NOTICE, "It is ready again. " + step.note());
    }
    return new Released(step.verdict());
  }
}
