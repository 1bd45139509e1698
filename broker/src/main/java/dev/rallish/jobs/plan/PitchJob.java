package dev.rallish.jobs.plan;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.JobResult;
import dev.rallish.contract.StartRequest;
import dev.rallish.contract.State;
import dev.rallish.contract.TaskView;
import dev.rallish.jobs.core.Job;
import dev.rallish.jobs.core.JobKind;
import dev.rallish.jobs.core.JobOutcome;
import dev.rallish.jobs.core.Lane;
import dev.rallish.jobs.core.Next;
import dev.rallish.jobs.core.Step;
import dev.rallish.jobs.core.StepResult;
import dev.rallish.jobs.core.StepResult.Refused;
import dev.rallish.jobs.core.StepResult.SessionEnded;
import dev.rallish.platform.text.Words;
import java.util.List;

/**
 * Has a new repository's team write its brief, and then plans the first tasks from that.
 *
 * @param writer the session that writes the brief. The planner's is the same, with the brief as its
 *     task
 * @param project the name under which the repository is registered
 */
record PitchJob(StartRequest writer, String project) implements JobKind {
  record WriteBrief() implements Step {}

  /** Takes the brief from the session's answer, and commits it. */
  record SaveBrief(String session) implements Step {}

  /** The text is empty if the session gave none. */
  record BriefSaved(String text) implements StepResult {}

  record CommitBoard() implements Step {}

  @Override
  public Next next(Job job) {
    Lane lane = job.main();
    List<Lane.Finished> steps = lane.finished();
    if (steps.isEmpty()) {
      return job.stopping() ? Next.end(JobOutcome.stopped(job)) : Next.step(new WriteBrief());
    }
    if (steps.getFirst().result() instanceof Refused refused) {
      return Next.end(JobOutcome.of(refused));
    }
    var written = (SessionEnded) steps.getFirst().result();
    if (!written.completed()) {
      return stopShort(
          JobOutcome.of(written.state(), "No brief was written.", null).about(written.session()));
    }
    if (steps.size() == 1) {
      return Next.step(new SaveBrief(written.session()));
    }
    if (steps.get(1).result() instanceof Refused refused) {
      return Next.end(JobOutcome.of(refused));
    }
    String brief = lane.get(BriefSaved.class).text();
    if (brief.isEmpty()) {
      return stopShort(JobOutcome.of(State.NEEDS_HUMAN, "No brief was written.", null));
    }
    return written.jobBudgetSpent()
        ? stopShort(JobOutcome.of(State.EXHAUSTED, "The brief has spent the budget.", null))
        : plan(job, lane.after(steps.get(1).seq()), brief);
  }

  private Next plan(Job job, Lane planning, String brief) {
    Lane.Finished last = planning.last();
    if (last == null || !(last.step() instanceof CommitBoard)) {
      Next next = new PlanJob(writer.toBuilder().task(brief).build(), true).next(job, planning);
      return next instanceof Next.End(JobOutcome outcome) && outcome.state() == State.COMPLETED
          ? Next.step(new CommitBoard())
          : next;
    }
    if (last.result() instanceof Refused refused) {
      return Next.end(JobOutcome.of(refused));
    }
    List<TaskView> tasks = planning.get(PlanJob.Planned.class).tasks();
    return Next.end(
        JobOutcome.of(
                State.COMPLETED,
                "The project "
                    + project
                    + " has its brief and "
                    + Words.count(tasks.size() - 1, "task")
                    + ".",
                "Read the brief and the tasks. Then: rallish task run --team --repo "
                    + Words.quoted(project))
            .with(new JobResult(tasks, true, brief, null)));
  }

  private Next stopShort(JobOutcome outcome) {
    return Next.end(
        outcome.withHint(
            "The project "
                + project
                + " is in "
                + repo()
                + ". Fill its board with: rallish task plan FILE --repo "
                + Words.quoted(project)));
  }

  @Override
  public String title() {
    return "the pitch of " + project;
  }

  @Override
  public String repo() {
    return requireNonNull(writer.repo());
  }
}
