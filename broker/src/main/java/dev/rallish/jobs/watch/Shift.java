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
record Shift(Beat beat, Claims claims) {
  /** How an attempt ended. */
  record Ending(Claim.Standing how, String detail) {
    static Ending of(Refusal refusal) {
      return new Ending(
          switch (refusal.kind()) {
            case BUSY, NO_ROOM, UNAUTHORIZED, MISSING_TOOL -> Claim.Standing.FREE;
            case BUDGET_SPENT -> Claim.Standing.STUCK;
            default -> Claim.Standing.FAILED;
          },
          refusal.getMessage() + ". " + refusal.hint());
    }
  }

  Ending issue(Lead lead, @Nullable String member) throws IOException {
    WatchRequest watch = beat.request();
    Dispatches dispatches = beat.parts().dispatches();
    Path root = beat.desk().root();
    DispatchView started =
        dispatches.start(
            root,
            new DispatchRequest(
                DispatchView.Kind.ISSUE,
                requireNonNull(lead.issue()),
                null,
                watch.preset(),
                watch.budget(),
                watch.publish(),
                false,
                false,
                false,
                lead.feedback(),
                true,
                local(member)));
    SessionLog log = beat.parts().sessions().find(requireNonNull(started.session()));
    beat.progress()
        .post(
            RunNews.Kind.STARTED,
            lead.key(),
            lead.title()
                + " (session "
                + log.session().id()
                + (member == null ? "" : ", " + member)
                + ")");
    boolean stopped =
        dispatches.running(root, started.name()).map(job -> hold(List.of(lead), job)).orElse(false);
    DispatchView view = dispatches.show(root, started.name(), false);
    if (view.fault() != null) {
      return Ending.of(
          new Refusal(view.fault(), requireNonNull(view.detail()), requireNonNull(view.hint())));
    }
    Session session = log.session();
    String detail =
        (requireNonNullElse(view.detail(), "")
                + " "
                + requireNonNullElse(view.hint() != null ? view.hint() : view.published(), ""))
            .strip();
    if (view.state() == DispatchView.Stage.DONE) {
      return new Ending(Claim.Standing.DONE, detail);
    }
    boolean capped =
        session.state() == State.EXHAUSTED && session.allowance().firstSpent().isEmpty();
    boolean daemonStopped =
        session.running() || requireNonNull(session.ending()).reason() == Reason.DAEMON_STOPPED;
    return new Ending(
        session.state() == State.FAILED
            ? Claim.Standing.FAILED
            : stopped || capped || daemonStopped ? Claim.Standing.FREE : Claim.Standing.STUCK,
        detail);
  }

  /** The board has one run at a time, so all tasks of a round go into the same run. */
  Map<Lead, Ending> tasks(List<Lead> workItems) throws IOException {
    WatchRequest watch = beat.request();
    BoardRuns runs = beat.parts().runs();
    Path root = beat.desk().root();
    RunView run =
        runs.start(
            root,
            new RunRequest(
                watch.preset(),
                workItems.size(),
                forEach(watch.budget(), workItems.size()),
                null,
                false,
                null,
                null,
                null,
                local(null),
                workItems.stream().map(Lead::task).toList()));
    workItems.forEach(lead -> beat.progress().post(RunNews.Kind.STARTED, lead.key(), lead.title()));
    boolean stopped = hold(workItems, runs.find(root, run.id()).orElseThrow());
    RunView finished = runs.show(root, run.id());
    boolean capped = beat.desk().tools().caps().reachedIn(root).isPresent();
    var endings = new LinkedHashMap<Lead, Ending>();
    for (Lead lead : workItems) {
      TaskView task = beat.parts().tasks().show(root, lead.task());
      endings.put(
          lead,
          task.state() == TaskState.DONE
              ? new Ending(Claim.Standing.DONE, "It is merged into " + finished.branch() + ".")
              : new Ending(
                  stopped || capped
                      ? Claim.Standing.FREE
                      : task.state() == TaskState.NEEDS_HUMAN || finished.state() == State.EXHAUSTED
                          ? Claim.Standing.STUCK
                          : Claim.Standing.FAILED,
                  requireNonNullElse(task.reason(), requireNonNullElse(finished.detail(), ""))));
    }
    return endings;
  }

  private static @Nullable Budget forEach(@Nullable Budget perTask, int tasks) {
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
        beat.team().filter(team -> team.members().stream().anyMatch(Member::available)).isPresent();
    return beat.local().with(routes ? new Teamwork(Teamwork.Use.ROUTE, member, null, null) : null);
  }

  /** Renews the leases until the job ends. Returns whether it had to stop the job first. */
  private boolean hold(List<Lead> workItems, RunningJob job) {
    CompletableFuture<?> end = job.end();
    while (true) {
      CompletableFuture.anyOf(end, beat.halt())
          .handle((_, _) -> true)
          .completeOnTimeout(false, claims.lease().dividedBy(3).toMillis(), TimeUnit.MILLISECONDS)
          .join();
      if (end.isDone()) {
        return beat.halt().isDone() && job.job().stopping();
      }
      if (beat.halt().isDone() || !workItems.stream().allMatch(lead -> claims.renew(lead.key()))) {
        job.stop(
            beat.halt().isDone() ? "Its watch was stopped." : "Its watch lost the claim on it.");
        return true;
      }
    }
  }
}
