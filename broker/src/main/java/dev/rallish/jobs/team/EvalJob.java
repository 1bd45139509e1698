package dev.rallish.jobs.team;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;

import dev.rallish.contract.Evaluation;
import dev.rallish.contract.JobResult;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.State;
import dev.rallish.jobs.core.Job;
import dev.rallish.jobs.core.JobKind;
import dev.rallish.jobs.core.JobOutcome;
import dev.rallish.jobs.core.Lane;
import dev.rallish.jobs.core.Next;
import dev.rallish.jobs.core.Step;
import dev.rallish.jobs.core.StepResult;
import dev.rallish.jobs.core.StepResult.Refused;
import dev.rallish.platform.text.Words;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Runs a member's cases one after another, each in a worktree of its own.
 *
 * @param request for each case's session, without its task and its check
 * @param keep whether the worktrees stay
 */
record EvalJob(String member, List<Case> cases, StartRequest request, boolean keep)
    implements JobKind {
  /** A case as it was when it was found to be trusted. */
  record Case(String name, String task, String check) {}

  record RunCase(int index) implements Step {}

  record CaseRan(int index, Evaluation.Case score, State state, boolean budgetSpent)
      implements StepResult {}

  record RemoveWorktree(String session) implements Step {}

  @Override
  public Next next(Job job) {
    Lane lane = job.main();
    Lane.Finished last = lane.last();
    if (last != null && last.result() instanceof CaseRan ran && !keep) {
      return Next.step(new RemoveWorktree(requireNonNull(ran.score().session())));
    }
    if (last != null
        && last.step() instanceof RunCase
        && last.result() instanceof Refused refused) {
      return Next.end(JobOutcome.of(refused).with(result(lane)));
    }
    if (job.stopping()) {
      return Next.end(JobOutcome.stopped(job).with(result(lane)));
    }
    CaseRan latest = lane.latest(CaseRan.class).orElse(null);
    // A case that was interrupted says nothing about the member, so it is run again.
    int index =
        latest == null
            ? 0
            : latest.state() == State.INTERRUPTED ? latest.index() : latest.index() + 1;
    boolean cutShort =
        latest != null
            && latest.state() != State.INTERRUPTED
            && (latest.budgetSpent() || latest.state() == State.CANCELED);
    return index < cases.size() && !cutShort
        ? Next.step(new RunCase(index))
        : Next.end(finished(result(lane), latest != null && latest.budgetSpent()));
  }

  private JobResult result(Lane lane) {
    Map<Integer, Evaluation.Case> scores =
        lane.results(CaseRan.class).stream()
            .collect(toMap(CaseRan::index, CaseRan::score, EvalJob::withCostOfEarlierTry));
    List<Evaluation.Case> all =
        IntStream.range(0, cases.size())
            .mapToObj(i -> scores.getOrDefault(i, Evaluation.Case.skipped(cases.get(i).name())))
            .toList();
    return new JobResult(null, false, null, Evaluation.of(member, all));
  }

  private static Evaluation.Case withCostOfEarlierTry(
      Evaluation.Case earlier, Evaluation.Case later) {
    BigDecimal cost =
        earlier.costUsd() == null || later.costUsd() == null
            ? null
            : earlier.costUsd().add(later.costUsd());
    return new Evaluation.Case(
        later.name(),
        later.passed(),
        later.session(),
        earlier.turns() + later.turns(),
        earlier.totalTokens() + later.totalTokens(),
        cost);
  }

  private JobOutcome finished(JobResult result, boolean budgetSpent) {
    Evaluation score = requireNonNull(result.evaluation());
    boolean allPassed = score.passed() == score.total();
    if (budgetSpent && !allPassed) {
      return JobOutcome.of(
              State.EXHAUSTED, "The eval has spent its budget.", "Run it again with a larger one.")
          .with(result);
    }
    return JobOutcome.of(
            allPassed ? State.COMPLETED : State.NEEDS_HUMAN,
            allPassed
                ? "Every case passed."
                : Words.count(score.total() - score.passed(), "case") + " did not pass.",
            allPassed ? null : "Read how a case went with: rallish session log SESSION")
        .with(result);
  }

  @Override
  public String title() {
    return "the eval of " + member;
  }

  @Override
  public String repo() {
    return requireNonNull(request.repo());
  }
}
