package dev.rallish.session;

import dev.rallish.contract.Report;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The tree, and what has been said and shown about it. A change of the tree voids every claim.
 *
 * @param base the tree that the work started from
 * @param changedBy the role that changed it last
 * @param doneBy the roles that reported done on this tree
 * @param tests the latest run, which may be of an earlier tree
 */
public record Progress(
    String base,
    String tree,
    @Nullable String changedBy,
    Set<String> doneBy,
    boolean approved,
    @Nullable TestRun tests,
    boolean testsDue) {

  static Progress start(String base, String tree, @Nullable String changedBy) {
    return new Progress(base, tree, changedBy, Set.of(), false, null, false);
  }

  public boolean changed() {
    return !tree.equals(base);
  }

  /** The latest test run, if it was of the tree as it is. */
  public Optional<TestRun> currentTests() {
    return Optional.ofNullable(tests).filter(run -> run.tree().equals(tree));
  }

  public boolean verified() {
    return changed() && currentTests().filter(TestRun::passed).isPresent();
  }

  /** Whether an approval by this role would count now. */
  public boolean openToApprovalBy(String role, Plan plan) {
    return plan.mayReview(role)
        && !role.equals(changedBy)
        && (changed() || doneBy.stream().anyMatch(other -> !other.equals(role)));
  }

  /** Whether somebody has claimed this tree as the result, and every goal holds for it. */
  boolean meets(Rules rules) {
    return rules.hasGoals()
        && (approved || !doneBy.isEmpty())
        && rules.exitWhen().stream().allMatch(goal -> holds(goal, rules));
  }

  private boolean holds(ExitCondition condition, Rules rules) {
    return switch (condition) {
      case TESTS_PASS ->
          rules.testCommand() == null || currentTests().filter(TestRun::passed).isPresent();
      case REVIEWER_APPROVED -> approved;
      case AGENT_DONE -> !doneBy.isEmpty();
      case TURNS_EXHAUSTED, TOKENS_EXHAUSTED, COST_EXHAUSTED, DEADLINE_PASSED -> true;
    };
  }

  /** The tree as it is found between turns. A difference is a person's edit, or the tests'. */
  Progress found(String now, Plan plan) {
    // The last editor still may not approve its own work, but a reviewer is free to again.
    return movedTo(now, changedBy != null && plan.role(changedBy).reviews() ? null : changedBy);
  }

  /** The tree as a role left it. */
  Progress leftBy(String role, String now) {
    return movedTo(now, role);
  }

  private Progress movedTo(String now, @Nullable String by) {
    return now.equals(tree) ? this : new Progress(base, now, by, Set.of(), false, tests, false);
  }

  Progress reported(String role, Report report, Plan plan) {
    boolean rejects = report.verdict() == Report.Verdict.REJECT;
    boolean done = report.status() == Report.Status.DONE && !rejects;
    boolean approves = report.verdict() == Report.Verdict.APPROVE && openToApprovalBy(role, plan);
    boolean stillApproved = approves || (approved && !(rejects && plan.mayReview(role)));
    var nowDoneBy = new HashSet<>(doneBy);
    if (done) {
      nowDoneBy.add(role);
    }
    boolean untested = currentTests().isEmpty() && (changed() || tests != null || approves);
    return new Progress(
        base,
        tree,
        changedBy,
        Set.copyOf(nowDoneBy),
        stillApproved,
        tests,
        plan.rules().testCommand() != null && (done || untested));
  }

  Progress tested(TestRun run) {
    return new Progress(base, tree, changedBy, doneBy, approved, run, false);
  }
}
