package dev.rallish.jobs.team;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Evaluation;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.RunNews;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.State;
import dev.rallish.engine.service.StartOptions;
import dev.rallish.engine.session.StopCause;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.jobs.core.Step;
import dev.rallish.jobs.core.StepResult;
import dev.rallish.jobs.core.StepResult.Done;
import dev.rallish.jobs.core.StepResult.SessionEnded;
import dev.rallish.jobs.runner.JobWorker;
import dev.rallish.jobs.runner.RunningJob;
import dev.rallish.jobs.team.EvalJob.CaseRan;
import dev.rallish.jobs.team.EvalJob.RemoveWorktree;
import dev.rallish.jobs.team.EvalJob.RunCase;
import dev.rallish.platform.git.Worktrees;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CancellationException;

/** Carries out the steps of {@link EvalJob}. */
record EvalWorker(EvalJob kind, RunningJob job) implements JobWorker {
  @Override
  public StepResult take(String lane, Step step) throws IOException, InterruptedException {
    return switch (step) {
      case RunCase run -> runCase(lane, run.index());
      case RemoveWorktree remove -> removeWorktree(remove.session());
      default -> throw new IllegalStateException("An eval has no step " + step);
    };
  }

  private StepResult removeWorktree(String session) {
    try {
      Worktrees.discardForSession(Path.of(kind.repo()), session, job.environment().basics());
    } catch (IOException | Refusal e) {
      job.progress()
          .post(
              RunNews.Kind.NOTICE,
              null,
              "The worktree of session " + session + " was not removed: " + e.getMessage());
    }
    return new Done();
  }

  private StepResult runCase(String lane, int index) throws IOException, InterruptedException {
    EvalJob.Case each = kind.cases().get(index);
    StartRequest request =
        kind.request().toBuilder()
            .task(each.task())
            .local(job.local(kind.request().local()).withTest(each.check()))
            .build();
    SessionLog log = job.sessions().startOnce(lane, request, StartOptions.NONE);
    try {
      SessionEnded ended = job.sessions().finish(log, each.name());
      return new CaseRan(
          index,
          Evaluation.Case.of(each.name(), log.view()),
          ended.state(),
          ended.jobBudgetSpent());
    } catch (CancellationException e) {
      // If a person stopped the eval, the case's worktree is removed. If the daemon stopped, the
      // case is resumed in its worktree.
      if (requireNonNull(job.job().stop()).how() != StopCause.INTERRUPT) {
        throw e;
      }
      return new CaseRan(
          index, Evaluation.Case.of(each.name(), log.view()), State.INTERRUPTED, false);
    }
  }
}
