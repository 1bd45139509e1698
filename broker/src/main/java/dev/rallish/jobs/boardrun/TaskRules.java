package dev.rallish.jobs.boardrun;

import dev.rallish.contract.TaskState;
import dev.rallish.jobs.boardrun.TaskSteps.AlreadyMerged;
import dev.rallish.jobs.boardrun.TaskSteps.CheckoutUpdated;
import dev.rallish.jobs.boardrun.TaskSteps.Commit;
import dev.rallish.jobs.boardrun.TaskSteps.Committed;
import dev.rallish.jobs.boardrun.TaskSteps.ConflictUndecided;
import dev.rallish.jobs.boardrun.TaskSteps.ContinueSession;
import dev.rallish.jobs.boardrun.TaskSteps.Finish;
import dev.rallish.jobs.boardrun.TaskSteps.Inspect;
import dev.rallish.jobs.boardrun.TaskSteps.Inspected;
import dev.rallish.jobs.boardrun.TaskSteps.Merge;
import dev.rallish.jobs.boardrun.TaskSteps.MergeFailed;
import dev.rallish.jobs.boardrun.TaskSteps.Merged;
import dev.rallish.jobs.boardrun.TaskSteps.Release;
import dev.rallish.jobs.boardrun.TaskSteps.Released;
import dev.rallish.jobs.boardrun.TaskSteps.SendBack;
import dev.rallish.jobs.boardrun.TaskSteps.SentBack;
import dev.rallish.jobs.boardrun.TaskSteps.StartSession;
import dev.rallish.jobs.boardrun.TaskSteps.Untrusted;
import dev.rallish.jobs.boardrun.TaskSteps.UpdateCheckout;
import dev.rallish.jobs.boardrun.TaskSteps.Verdict;
import dev.rallish.jobs.core.Lane;
import dev.rallish.jobs.core.LastSession;
import dev.rallish.jobs.core.Next;
import dev.rallish.jobs.core.Step;
import dev.rallish.jobs.core.StepResult;
import dev.rallish.jobs.core.StepResult.Refused;
import dev.rallish.jobs.core.StepResult.SessionEnded;
import dev.rallish.platform.text.Clip;
import dev.rallish.repo.board.rules.Change;
import dev.rallish.repo.board.rules.TaskMoves;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Takes one claimed task to done, to a person, or back to the board. Pure.
 *
 * @param before the task's last move before the run claimed it
 * @param stop null unless the run is stopping
 */
record TaskRules(Change.Moved before, Lane lane, Next.@Nullable Stop stop) {
  private static final int MAX_DETAIL_CHARS = 3_000;

  /** Empty once the run no longer holds the task, or cannot give it back. */
  Optional<Step> next() {
    Lane.Finished last = lane.last();
    if (last != null && (last.result() instanceof Released || last.step() instanceof Release)) {
      return Optional.empty();
    }
    Step step = last == null ? new Inspect(before.session()) : after(last.result());
    boolean wrapsUp = step instanceof Release || step instanceof Finish;
    return Optional.of(stop == null || wrapsUp ? step : putBack(stop.detail(), Verdict.LEFT));
  }

  private Step after(StepResult result) {
    return switch (result) {
      case AlreadyMerged _ ->
          new Release(TaskState.DONE, "An earlier run has merged its work.", null, Verdict.DONE);
      case Untrusted _ -> putBack("Its test command is not trusted.", Verdict.LEFT);
      case Inspected found -> begin(found);
      case CheckoutUpdated updated -> work(updated);
      case SessionEnded ended ->
          ended.completed() ? new Commit(ended.session()) : afterIncompleteSession(ended);
      case ConflictUndecided conflict -> toAPerson(conflict.why(), Verdict.STUCK);
      case Committed work ->
          work.conflictMarks().isEmpty()
              ? new Merge(work.commit(), trustedTest())
              : new SendBack(CheckFailure.in("Conflict marks are left in", work.conflictMarks()));
      case MergeFailed failed -> new SendBack(failed.failure());
      case SentBack _ -> new UpdateCheckout(lastSession(), true);
      case Merged merged -> new Finish(lane.get(SessionEnded.class).session(), merged);
      case Refused refused ->
          switch (refused.refusal().kind()) {
            case BUSY, BUDGET_SPENT, NO_ROOM, NOT_NOW -> putBack(refused.text(), Verdict.FAULT);
            default -> toAPerson(refused.text(), Verdict.FAULT);
          };
      default -> throw new IllegalStateException("A task has no step after " + result);
    };
  }

  private Step begin(Inspected found) {
    LastSession last = found.last();
    if (last == null
        || !found.checkoutExisted()
        || last.use(reopenedByUser()) == LastSession.Use.START_ANOTHER) {
      return new UpdateCheckout(lastSession(), found.checkoutExisted());
    }
    // A crash just after it got stuck must not count as a person's permission to continue.
    boolean resume =
        last.use(reopenedByUser()) == LastSession.Use.RESUME
            && (!last.needsAPerson() || reopenedByUser());
    return new ContinueSession(last.id(), resume, last.needsAPerson(), untoldNote());
  }

  private Step work(CheckoutUpdated updated) {
    CheckFailure failure = updated.setUpFailure();
    // Once agents have worked here, they may be the ones who broke the set-up, and can fix it.
    return failure != null && lastSession() == null
        ? new Release(
            TaskState.NEEDS_HUMAN, failure.what() + ".", failure.withOutput(), Verdict.FAULT)
        : new StartSession(updated.test(), updated.conflicts(), lastSession(), untoldNote());
  }

  private Step afterIncompleteSession(SessionEnded ended) {
    String why =
        Clip.head(ended.detail(), MAX_DETAIL_CHARS) + (ended.testsFail() ? " Its tests fail." : "");
    return switch (ended.state()) {
      case FAILED -> toAPerson(why, Verdict.FAULT);
      case EXHAUSTED ->
          ended.ownBudgetSpent()
              ? toAPerson("Its session's budget is spent. " + why, Verdict.STUCK)
              : putBack(why, ended.jobBudgetSpent() ? Verdict.LEFT : Verdict.FAULT);
      case INTERRUPTED, CANCELED ->
          stop != null
              ? putBack(why, Verdict.LEFT)
              : toAPerson("Its session was stopped. " + why, Verdict.STUCK);
      case NEEDS_HUMAN, RUNNING, COMPLETED -> toAPerson(why, Verdict.STUCK);
    };
  }

  /** Whether a person has put it back, and not a crash or a spent budget. */
  private boolean reopenedByUser() {
    return !TaskMoves.Mover.BROKER.name().equals(before.by());
  }

  /** What that person wrote. Only the first session is told. */
  private @Nullable String untoldNote() {
    return reopenedByUser() && before.note() != null && lane.latest(SessionEnded.class).isEmpty()
        ? before.by() + ": " + before.note()
        : null;
  }

  private @Nullable String lastSession() {
    return lane.latest(SessionEnded.class)
        .map(SessionEnded::session)
        .or(() -> Optional.ofNullable(lane.get(Inspected.class).last()).map(LastSession::id))
        .orElse(null);
  }

  private @Nullable String trustedTest() {
    Optional<CheckoutUpdated> updated = lane.latest(CheckoutUpdated.class);
    return updated.isPresent() ? updated.get().test() : lane.get(Inspected.class).test();
  }

  private static Release toAPerson(String why, Verdict verdict) {
    return new Release(TaskState.NEEDS_HUMAN, why, null, verdict);
  }

  private static Release putBack(String why, Verdict verdict) {
    return new Release(TaskState.READY, why, null, verdict);
  }
}
