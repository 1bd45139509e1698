package dev.rallish.jobs.watch;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Budget;
import dev.rallish.contract.DispatchRequest;
import dev.rallish.contract.DispatchView;
import dev.rallish.contract.Reason;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.RunNews;
import dev.rallish.contract.RunRequest;
import dev.rallish.contract.RunView;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.State;
import dev.rallish.contract.TaskState;
import dev.rallish.contract.TaskView;
import dev.rallish.contract.Teamwork;
import dev.rallish.contract.WatchRequest;
import dev.rallish.engine.session.Session;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.jobs.boardrun.BoardRuns;
import dev.rallish.jobs.dispatch.Dispatches;
import dev.rallish.jobs.runner.RunningJob;
import dev.rallish.repo.team.files.Member;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Starts the jobs for claimed work items, and renews their leases while the jobs run. Each method
 * runs on a thread of its own.
 */
record WorkExecutor(RoundContext context, ClaimStore claims) {
  /** How an attempt ended. */
  record AttemptResult(Claim.Status status, String detail) {
    static AttemptResult of(Refusal refusal) {
      return new AttemptResult(
          switch (refusal.kind()) {
            case BUSY, NO_ROOM, UNAUTHORIZED, MISSING_TOOL -> Claim.Status.FREE;
            case BUDGET_SPENT -> Claim.Status.STUCK;
            default -> Claim.Status.FAILED;
          },
          refusal.getMessage() + ". " + refusal.hint());
    }
  }

  AttemptResult runIssue(WorkItem workItem, @Nullable String member) throws IOException {
    WatchRequest watch = context.request();
    Dispatches dispatches = context.dependencies().dispatches();
    Path root = context.repository().root();
    DispatchView started =
        dispatches.start(
            root,
            new DispatchRequest(
                DispatchView.Kind.ISSUE,
                requireNonNull(workItem.issue()),
                null,
                watch.preset(),
                watch.budget(),
                watch.publish(),
                false,
                false,
                false,
                workItem.feedback(),
                true,
                local(member)));
    SessionLog log = context.dependencies().sessions().find(requireNonNull(started.session()));
    context
        .progress()
        .post(
            RunNews.Kind.STARTED,
            workItem.key(),
            workItem.title()
                + " (session "
                + log.session().id()
                + (member == null ? "" : ", " + member)
                + ")");
    boolean stopped =
        dispatches
            .running(root, started.name())
            .map(job -> renewUntilDone(List.of(workItem), job))
            .orElse(false);
    DispatchView view = dispatches.show(root, started.name(), false);
    if (view.fault() != null) {
      return AttemptResult.of(
          new Refusal(view.fault(), requireNonNull(view.detail()), requireNonNull(view.hint())));
    }
    Session session = log.session();
    String detail =
        (requireNonNullElse(view.detail(), "")
                + " "
                + requireNonNullElse(view.hint() != null ? view.hint() : view.published(), ""))
            .strip();
    if (view.state() == DispatchView.Stage.DONE) {
      return new AttemptResult(Claim.Status.DONE, detail);
    }
    boolean capped =
        session.state() == State.EXHAUSTED && session.budgetStatus().firstSpent().isEmpty();
    boolean daemonStopped =
        session.running() || requireNonNull(session.ending()).reason() == Reason.DAEMON_STOPPED;
    return new AttemptResult(
        session.state() == State.FAILED
            ? Claim.Status.FAILED
            : stopped || capped || daemonStopped ? Claim.Status.FREE : Claim.Status.STUCK,
        detail);
  }

  /** The board has one run at a time, so all tasks of a round go into the same run. */
  Map<WorkItem, AttemptResult> runTasks(List<WorkItem> workItems) throws IOException {
    WatchRequest watch = context.request();
    BoardRuns runs = context.dependencies().runs();
    Path root = context.repository().root();
    RunView run =
        runs.start(
            root,
            new RunRequest(
                watch.preset(),
                workItems.size(),
                budgetForTasks(watch.budget(), workItems.size()),
                null,
                false,
                null,
                null,
                null,
                local(null),
                workItems.stream().map(WorkItem::taskId).toList()));
    workItems.forEach(
        workItem ->
            context.progress().post(RunNews.Kind.STARTED, workItem.key(), workItem.title()));
    boolean stopped = renewUntilDone(workItems, runs.find(root, run.id()).orElseThrow());
    RunView finished = runs.show(root, run.id());
    boolean capped = context.repository().tools().caps().reachedIn(root).isPresent();
    var endings = new LinkedHashMap<WorkItem, AttemptResult>();
    for (WorkItem workItem : workItems) {
      TaskView task = context.dependencies().tasks().show(root, workItem.taskId());
      endings.put(
          workItem,
          task.state() == TaskState.DONE
              ? new AttemptResult(Claim.Status.DONE, "It is merged into " + finished.branch() + ".")
              : new AttemptResult(
                  stopped || capped
                      ? Claim.Status.FREE
                      : task.state() == TaskState.NEEDS_HUMAN || finished.state() == State.EXHAUSTED
                          ? Claim.Status.STUCK
                          : Claim.Status.FAILED,
                  requireNonNullElse(task.reason(), requireNonNullElse(finished.detail(), ""))));
    }
    return endings;
  }

  private static @Nullable Budget budgetForTasks(@Nullable Budget perTask, int tasks) {
    return perTask == null
        ? null
        : new Budget(
            times(perTask.maxTurns(), tasks),
            times(perTask.maxTokens(), tasks),
            perTask.maxCostUsd() == null
                ? null
                : perTask.maxCostUsd().multiply(BigDecimal.valueOf(tasks)),
            perTask.deadlineMinutes(),
            perTask.turnTimeoutMinutes());
  }

  private static @Nullable Long times(@Nullable Long each, int count) {
    return each == null ? null : Math.min(each, Long.MAX_VALUE / count) * count;
  }

  private StartRequest.Local local(@Nullable String member) {
    boolean routes =
        context
            .team()
            .filter(team -> team.members().stream().anyMatch(Member::available))
            .isPresent();
    return context
        .local()
        .with(routes ? new Teamwork(Teamwork.Use.ROUTE, member, null, null) : null);
  }

  /** Renews the leases until the job ends. Returns whether it had to stop the job first. */
  private boolean renewUntilDone(List<WorkItem> workItems, RunningJob job) {
    CompletableFuture<?> end = job.end();
    while (true) {
      CompletableFuture.anyOf(end, context.stopSignal())
          .handle((_, _) -> true)
          .completeOnTimeout(false, claims.lease().dividedBy(3).toMillis(), TimeUnit.MILLISECONDS)
          .join();
      if (end.isDone()) {
        return context.stopSignal().isDone() && job.job().stopping();
      }
      if (context.stopSignal().isDone()
          || !workItems.stream().allMatch(workItem -> claims.renew(workItem.key()))) {
        job.stop(
            context.stopSignal().isDone()
                ? "Its watch was stopped."
                : "Its watch lost the claim on it.");
        return true;
      }
    }
  }
}
