package dev.rallish.engine.session;

import static dev.rallish.engine.session.SessionScenario.pairReview;
import static dev.rallish.engine.session.SessionScenario.solo;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.Report;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;

class GoalsTest {
  private static final String COMPLETED = "completed goals_met";

  @Test
  void aRejectionThenAnApprovalOfPassingWorkCompletes() {
    var scenario =
        pairReview().edits().done().testsPass().rejects().edits().done().testsPass().approves();

    assertThat(scenario.outcome()).isEqualTo(COMPLETED);
    assertThat(scenario.view().verified()).isTrue();
    assertThat(scenario.view().turns()).isEqualTo(4);
    assertThat(scenario.holder()).isNull();
  }

  @Test
  void anEditAfterApprovalVoidsIt() {
    var scenario = pairReview().edits().done().testsFail().approves().edits().done().testsPass();

    assertThat(scenario.outcome()).isEqualTo("running");
    assertThat(scenario.holder()).isEqualTo("reviewer");
  }

  @Test
  void aPersonsEditBeforeTheApprovalIsTestedFirst() {
    var scenario = pairReview().edits().done().testsPass().somebodyEdits().approves();

    assertThat(scenario.session().due()).isEqualTo(Session.Due.TESTS);
    assertThat(scenario.testsFail().outcome()).isEqualTo("running");
  }

  @Test
  void anEditWhileTheTestsRunVoidsTheirResult() {
    var scenario = solo("exit_when: [tests_pass]", "test_command: t").edits().done();

    scenario.on(
        new Command.RecordTests(
            new TestRun(scenario.tree(), true, 0, "", 1), "edited meanwhile", Map.of()));

    assertThat(scenario.outcome()).isEqualTo("running");
    assertThat(scenario.view().verified()).isFalse();
  }

  @Test
  void passingTestsAloneEndNothing() {
    var scenario =
        solo("exit_when: [tests_pass]", "test_command: t").edits().says("half way").testsPass();

    assertThat(scenario.outcome()).isEqualTo("running");
    assertThat(scenario.done().testsPass().outcome()).isEqualTo(COMPLETED);
  }

  @Test
  void doneWithFailingTestsEndsNothing() {
    assertThat(
            solo("exit_when: [tests_pass, agent_done]", "test_command: t")
                .edits()
                .done()
                .testsFail()
                .outcome())
        .isEqualTo("running");
  }

  @Test
  void doneWithoutAChangeIsNotVerified() {
    var scenario = solo("exit_when: [tests_pass]", "test_command: t").done().testsPass();

    assertThat(scenario.outcome()).isEqualTo(COMPLETED);
    assertThat(scenario.view().verified()).isFalse();
    assertThat(scenario.view().detail()).contains("no file changed");
  }

  @Test
  void withoutATestCommandTheOtherGoalsDecide() {
    var scenario = solo("exit_when: [tests_pass]").edits().done();

    assertThat(scenario.outcome()).isEqualTo(COMPLETED);
    assertThat(scenario.view().verified()).isFalse();
  }

  @Test
  void aTurnThatChangesNothingRunsNoTests() {
    assertThat(pairReview().edits().done().testsPass().says("looking").session().due())
        .isEqualTo(Session.Due.TURN);
  }

  @Test
  void theLastEditorCannotApprove() {
    var scenario =
        reviewerWhoCanEdit()
            .edits()
            .done()
            .testsPass()
            .edits()
            .approves()
            .testsPass()
            .done()
            .testsPass()
            .approves();

    assertThat(scenario.outcome()).isEqualTo("running");
    assertThat(scenario.events(Event.Noticed.class).getLast().text())
        .contains("it made the last change");
  }

  private static SessionScenario reviewerWhoCanEdit() {
    return SessionScenario.of(
        "roles: [{id: executor, runtime: claude}, {id: reviewer, runtime: codex, permissions: edit}]\nexit_when: [tests_pass, reviewer_approved]\ntest_command: t");
  }

  @Test
  void editsOfAnUnfinishedAttemptAreAttributedToItsRole() {
    var scenario =
        reviewerWhoCanEdit()
            .edits()
            .done()
            .testsPass()
            .edits()
            .aborts(AbortCause.CRASHED)
            .approves()
            .testsPass();

    assertThat(scenario.outcome()).isEqualTo("running");
  }

  @Test
  void onlyTheReviewerCountsWhereThereIsOne() {
    var scenario =
        SessionScenario.of(
                """
        roles: [{id: executor, runtime: fake}, {id: helper, runtime: fake}, {id: judge, runtime: fake, reviews: true}]
        exit_when: [reviewer_approved]
        """)
            .edits()
            .done()
            .approves();

    assertThat(scenario.outcome()).isEqualTo("running");
    assertThat(scenario.approves().outcome()).isEqualTo(COMPLETED);
  }

  @Test
  void withNoReviewerAnyOtherRoleMayApproveButNotTheEditorEvenAfterAPersonsEdit() {
    var scenario =
        SessionScenario.of(
                "roles: [{id: a, runtime: fake}, {id: b, runtime: fake}]\nexit_when: [reviewer_approved]")
            .edits()
            .done()
            .says("hm")
            .somebodyEdits()
            .approves();

    assertThat(scenario.outcome()).isEqualTo("running");
    assertThat(scenario.approves().outcome()).isEqualTo(COMPLETED);
  }

  @Test
  void thereIsNothingToApproveBeforeAChangeOrADone() {
    var scenario = pairReview().says("thinking").approves();

    assertThat(scenario.outcome()).isEqualTo("running");
    assertThat(scenario.done().testsPass().approves().outcome()).isEqualTo(COMPLETED);
  }

  @Test
  void aRejectionTakesAnApprovalBack() {
    var scenario =
        pairReview()
            .edits()
            .done()
            .testsFail()
            .approves()
            .says("flaky?")
            .rejects()
            .done()
            .testsPass();

    assertThat(scenario.outcome()).isEqualTo("running");
  }

  @Test
  void agentDoneIsNotMetByAnApproval() {
    var scenario =
        SessionScenario.of(
                "roles: [{id: a, runtime: fake}, {id: reviewer, runtime: fake}]\nexit_when: [agent_done]")
            .edits()
            .says("some")
            .approves();

    assertThat(scenario.outcome()).isEqualTo("running");
    assertThat(scenario.done().outcome()).isEqualTo(COMPLETED);
  }

  @Test
  void aSessionWithoutGoalsIgnoresDone() {
    assertThat(solo().edits().done().outcome()).isEqualTo("running");
  }

  @Test
  void aRewindClearsTheVerificationAndTheConversations() {
    var scenario =
        pairReview()
            .edits()
            .done()
            .testsPass()
            .stops(StopCause.INTERRUPT)
            .on(new Command.Rewind(0, "start", "tree1"));

    assertThat(scenario.view().verified()).isFalse();
    assertThat(scenario.session().recentTurns().seat("executor").conversation()).isNull();
    assertThat(scenario.session().recentTurns().remarksFor("executor"))
        .singleElement()
        .asString()
        .contains("after turn 0");
  }

  @Test
  void aRunningSessionCannotBeRewound() {
    assertThat(
            pairReview()
                .refusal(scenario -> scenario.on(new Command.Rewind(0, "start", "start")))
                .kind())
        .isEqualTo(Refusal.Kind.NOT_NOW);
  }

  @Test
  void aForkReviewsAllTheWorkSinceTheFirstStart() {
    var parent = pairReview().edits().notes("use the cache").testsPass();
    Event.Created created =
        SessionScenario.created(
            "s2", "roles: [{id: executor, runtime: fake}, {id: reviewer, runtime: fake}]");

    Session fork =
        Session.start(
            new Event.Created(
                created.plan(),
                Budget.NONE,
                parent.tree(),
                parent.session().asOrigin("try again", "start"),
                "",
                null),
            Instant.EPOCH);

    assertThat(fork.progress().canBeApprovedBy("reviewer", fork.plan())).isTrue();
    assertThat(fork.recentTurns().scratch().text()).contains("use the cache");
    assertThat(fork.recentTurns().remarksFor("reviewer")).containsExactly("try again");
    assertThat(SessionViews.of(fork).forkedFrom()).isEqualTo("s1");
  }

  @Test
  void aFileSavedWhileAReadOnlyReviewerWorksCostsOneApproval() {
    var scenario = pairReview().edits().done().testsPass().edits().approves().testsPass();

    assertThat(scenario.outcome()).isEqualTo("running");
    assertThat(scenario.says("nothing to add").approves().outcome()).isEqualTo(COMPLETED);
  }

  @Test
  void aQuestionComesBeforeAnApproval() {
    var scenario =
        pairReview()
            .edits()
            .done()
            .testsPass()
            .reports(
                new Report("May I?", Report.Status.BLOCKED, Report.Verdict.APPROVE, null, null));

    assertThat(scenario.outcome()).isEqualTo("needs_human agent_blocked");
  }

  @Test
  void testsThatFailedRunAgainAfterAResume() {
    var scenario =
        pairReview().edits().done().testsFail().stops(StopCause.INTERRUPT).resumes().approves();

    assertThat(scenario.testsPass().outcome()).isEqualTo(COMPLETED);
  }

  @Test
  void whatOnlyAPersonChangedIsNotVerifiedWork() {
    var scenario =
        solo("exit_when: [tests_pass]", "test_command: t").somebodyEdits().done().testsPass();

    assertThat(scenario.outcome()).isEqualTo(COMPLETED);
    assertThat(scenario.view().verified()).isFalse();
  }
}
