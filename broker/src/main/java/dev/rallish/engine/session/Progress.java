package dev.rallish.engine.session;

import dev.rallish.contract.Report;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The current tree, with the reports and test results for it. Any change to the tree cancels all
 * approvals and reports of done.
 *
 * @param base the tree that the work started from
 * @param changedBy the role that changed it last
 * @param doneBy the roles that reported done on this tree
 * @param tests the latest run, which may be of an earlier tree
 * @param worked whether any turn has changed the tree
 * @param outsideEdits the first changes that no turn made
 */
public record Progress(
    String base,
    String tree,
    @Nullable String changedBy,
    Set<String> doneBy,
    boolean approved,
    @Nullable TestRun tests,
    boolean testsDue,
    boolean worked,
    List<Edit> outsideEdits) {
  private static final int OUTSIDE_EDITS_KEPT = 50;

  /** A change from one tree to another. */
  public record Edit(String from, String to) {}

  static Progress start(String base, String tree, @Nullable String changedBy) {
    return new Progress(
        base, tree, changedBy, Set.of(), false, null, false, !tree.equals(base), List.of());
  }

  public boolean changed() {
    return worked && !tree.equals(base);
  }

  /** The latest test run, if it was of the tree as it is. */
  public Optional<TestRun> currentTests() {
    return Optional.ofNullable(tests).filter(run -> run.tree().equals(tree));
  }

  public boolean verified() {
    return changed() && currentTests().filter(TestRun::passed).isPresent();
  }

  /** Whether an approval by this role would count now. */
  public boolean canBeApprovedBy(String role, Plan plan) {
    return plan.mayReview(role)
        && !role.equals(changedBy)
        && (changed() || doneBy.stream().anyMatch(other -> !other.equals(role)));
  }

  /** Whether somebody has approved this tree or reported it done, and it meets every goal. */
  boolean meets(Rules rules) {
    return rules.hasGoals()
        && (approved || !doneBy.isEmpty())
        && rules.exitWhen().stream().allMatch(goal -> isMet(goal, rules));
  }

  private boolean isMet(ExitCondition condition, Rules rules) {
    return switch (condition) {
      case TESTS_PASS ->
          rules.testCommand() == null || currentTests().filter(TestRun::passed).isPresent();
      case REVIEWER_APPROVED -> approved;
      case AGENT_DONE -> !doneBy.isEmpty();
      case TURNS_EXHAUSTED, TOKENS_EXHAUSTED, COST_EXHAUSTED, DEADLINE_PASSED -> true;
    };
  }

  /** Records the tree between turns. A difference comes from a person or from the tests. */
  Progress found(String now, Plan plan) {
    return movedTo(now, editorAfterAPerson(plan), worked, outsideUpTo(now));
  }

  Progress rewound(String now, Plan plan) {
    return movedTo(now, editorAfterAPerson(plan), worked, outsideEdits);
  }

  /** The tree as a role left it. */
  Progress leftBy(String role, String now) {
    return movedTo(now, role, true, outsideEdits);
  }

  /** Attributes the change since {@code before} to a person, and not to the holder. */
  Progress attributedToPerson(Progress before, Plan plan) {
    return tree.equals(before.tree)
        ? this
        : new Progress(
            base,
            tree,
            before.editorAfterAPerson(plan),
            doneBy,
            approved,
            tests,
            testsDue,
            before.worked,
            before.outsideUpTo(tree));
  }

  /** Failed tests run again, because a person may have fixed the cause outside the tree. */
  Progress resumed() {
    boolean failed = currentTests().filter(run -> !run.passed()).isPresent();
    return new Progress(
        base, tree, changedBy, doneBy, approved, tests, testsDue || failed, worked, outsideEdits);
  }

  /** The last editor still may not approve its own work, but a reviewer may approve again. */
  private @Nullable String editorAfterAPerson(Plan plan) {
    return changedBy != null && plan.role(changedBy).reviews() ? null : changedBy;
  }

  private List<Edit> outsideUpTo(String now) {
    return Stream.concat(outsideEdits.stream(), Stream.of(new Edit(tree, now)))
        .limit(OUTSIDE_EDITS_KEPT)
        .toList();
  }

  private Progress movedTo(
      String now, @Nullable String by, boolean nowWorked, List<Edit> nowOutside) {
    return now.equals(tree)
        ? this
        : new Progress(base, now, by, Set.of(), false, tests, false, nowWorked, nowOutside);
  }

  Progress reported(String role, Report report, Plan plan) {
    boolean rejects = report.verdict() == Report.Verdict.REJECT;
    boolean done = report.status() == Report.Status.DONE && !rejects;
    boolean approves = report.verdict() == Report.Verdict.APPROVE && canBeApprovedBy(role, plan);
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
        plan.rules().testCommand() != null && (done || untested || testsDue),
        worked,
        outsideEdits);
  }

  Progress tested(TestRun run) {
    return new Progress(base, tree, changedBy, doneBy, approved, run, false, worked, outsideEdits);
  }
}
