package dev.rallish.engine.session;

import static dev.rallish.engine.session.Table.pairReview;
import static dev.rallish.engine.session.Table.solo;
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
    var table =
        pairReview().edits().done().testsPass().rejects().edits().done().testsPass().approves();

    assertThat(table.outcome()).isEqualTo(COMPLETED);
    assertThat(table.view().verified()).isTrue();
    assertThat(table.view().turns()).isEqualTo(4);
    assertThat(table.holder()).isNull();
  }

  @Test
  void anEditAfterApprovalVoidsIt() {
    var table = pairReview().edits().done().testsFail().approves().edits().done().testsPass();

    assertThat(table.outcome()).isEqualTo("running");
    assertThat(table.holder()).isEqualTo("reviewer");
  }

  @Test
  void aPersonsEditBeforeTheApprovalIsTestedFirst() {
    var table = pairReview().edits().done().testsPass().somebodyEdits().approves();

    assertThat(table.session().due()).isEqualTo(Session.Due.TESTS);
    assertThat(table.testsFail().outcome()).isEqualTo("running");
  }

  @Test
  void anEditWhileTheTestsRunVoidsTheirResult() {
    var table = solo("exit_when: [tests_pass]", "test_command: t").edits().done();

    table.on(
        new Command.RecordTests(
            new TestRun(table.tree(), true, 0, "", 1), "edited meanwhile", Map.of()));

    assertThat(table.outcome()).isEqualTo("running");
    assertThat(table.view().verified()).isFalse();
  }

  @Test
  void passingTestsAloneEndNothing() {
    var table =
        solo("exit_when: [tests_pass]", "test_command: t").edits().says("half way").testsPass();

    assertThat(table.outcome()).isEqualTo("running");
    assertThat(table.done().testsPass().outcome()).isEqualTo(COMPLETED);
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
    var table = solo("exit_when: [tests_pass]", "test_command: t").done().testsPass();

    assertThat(table.outcome()).isEqualTo(COMPLETED);
    assertThat(table.view().verified()).isFalse();
    assertThat(table.view().detail()).contains("no file changed");
  }

  @Test
  void withoutATestCommandTheOtherGoalsDecide() {
    var table = solo("exit_when: [tests_pass]").edits().done();

    assertThat(table.outcome()).isEqualTo(COMPLETED);
    assertThat(table.view().verified()).isFalse();
  }

  @Test
  void aTurnThatChangesNothingRunsNoTests() {
    assertThat(pairReview().edits().done().testsPass().says("looking").session().due())
        .isEqualTo(Session.Due.TURN);
  }

  @Test
  void theLastEditorCannotApprove() {
    var table =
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

    assertThat(table.outcome()).isEqualTo("running");
    assertThat(table.events(Event.Noticed.class).getLast().text())
        .contains("it made the last change");
  }

  private static Table reviewerWhoCanEdit() {
    return Table.of(
        "roles: [{id: executor, runtime: claude}, {id: reviewer, runtime: codex, permissions: edit}]\nexit_when: [tests_pass, reviewer_approved]\ntest_command: t");
  }

  @Test
  void editsOfAnUnfinishedAttemptAreItsRolesToo() {
    var table =
        reviewerWhoCanEdit()
            .edits()
            .done()
            .testsPass()
            .edits()
            .aborts(Abort.CRASHED)
            .approves()
            .testsPass();

    assertThat(table.outcome()).isEqualTo("running");
  }

  @Test
  void onlyTheReviewerCountsWhereThereIsOne() {
    var table =
        Table.of(
                """
        roles: [{id: executor, runtime: fake}, {id: helper, runtime: fake}, {id: judge, runtime: fake, reviews: true}]
        exit_when: [reviewer_approved]
        """)
            .edits()
            .done()
            .approves();

    assertThat(table.outcome()).isEqualTo("running");
    assertThat(table.approves().outcome()).isEqualTo(COMPLETED);
  }

  @Test
  void withNoReviewerAnyOtherRoleMayApproveButNotTheEditorEvenAfterAPersonsEdit() {
    var table =
        Table.of(
                "roles: [{id: a, runtime: fake}, {id: b, runtime: fake}]\nexit_when: [reviewer_approved]")
            .edits()
            .done()
            .says("hm")
            .somebodyEdits()
            .approves();

    assertThat(table.outcome()).isEqualTo("running");
    assertThat(table.approves().outcome()).isEqualTo(COMPLETED);
  }

  @Test
  void thereIsNothingToApproveBeforeAChangeOrADone() {
    var table = pairReview().says("thinking").approves();

    assertThat(table.outcome()).isEqualTo("running");
    assertThat(table.done().testsPass().approves().outcome()).isEqualTo(COMPLETED);
  }

  @Test
  void aRejectionTakesAnApprovalBack() {
    var table =
        pairReview()
            .edits()
            .done()
            .testsFail()
            .approves()
            .says("flaky?")
            .rejects()
            .done()
            .testsPass();

    assertThat(table.outcome()).isEqualTo("running");
  }

  @Test
  void agentDoneIsNotMetByAnApproval() {
    var table =
        Table.of(
                "roles: [{id: a, runtime: fake}, {id: reviewer, runtime: fake}]\nexit_when: [agent_done]")
            .edits()
            .says("some")
            .approves();

    assertThat(table.outcome()).isEqualTo("running");
    assertThat(table.done().outcome()).isEqualTo(COMPLETED);
  }

  @Test
  void aSessionWithoutGoalsIgnoresDone() {
    assertThat(solo().edits().done().outcome()).isEqualTo("running");
  }

  @Test
  void aRewindTakesTheVerificationAndTheConversationsWithIt() {
    var table =
        pairReview()
            .edits()
            .done()
            .testsPass()
            .stops(Halt.INTERRUPT)
            .on(new Command.Rewind(0, "start", "tree1"));

    assertThat(table.view().verified()).isFalse();
    assertThat(table.session().talk().seat("executor").conversation()).isNull();
    assertThat(table.session().talk().remarksFor("executor"))
        .singleElement()
        .asString()
        .contains("after turn 0");
  }

  @Test
  void aRunningSessionCannotBeRewound() {
    assertThat(
            pairReview().refusal(table -> table.on(new Command.Rewind(0, "start", "start"))).kind())
        .isEqualTo(Refusal.Kind.NOT_NOW);
  }

  @Test
  void aForkReviewsAllTheWorkSinceTheFirstStart() {
    var parent = pairReview().edits().notes("use the cache").testsPass();
    Event.Created created =
        Table.created(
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

    assertThat(fork.progress().openToApprovalBy("reviewer", fork.plan())).isTrue();
    assertThat(fork.talk().scratch().text()).contains("use the cache");
    assertThat(fork.talk().remarksFor("reviewer")).containsExactly("try again");
    assertThat(Views.of(fork).forkedFrom()).isEqualTo("s1");
  }

  @Test
  void aFileSavedWhileAReadOnlyReviewerWorksCostsOneApproval() {
    var table = pairReview().edits().done().testsPass().edits().approves().testsPass();

    assertThat(table.outcome()).isEqualTo("running");
    assertThat(table.says("nothing to add").approves().outcome()).isEqualTo(COMPLETED);
  }

  @Test
  void aQuestionComesBeforeAnApproval() {
    var table =
        pairReview()
            .edits()
            .done()
            .testsPass()
            .reports(
                new Report("May I?", Report.Status.BLOCKED, Report.Verdict.APPROVE, null, null));

    assertThat(table.outcome()).isEqualTo("needs_human agent_blocked");
  }

  @Test
  void testsThatFailedRunAgainAfterAResume() {
    var table = pairReview().edits().done().testsFail().stops(Halt.INTERRUPT).resumes().approves();

    assertThat(table.testsPass().outcome()).isEqualTo(COMPLETED);
  }

  @Test
  void whatOnlyAPersonChangedIsNotVerifiedWork() {
    var table =
        solo("exit_when: [tests_pass]", "test_command: t").somebodyEdits().done().testsPass();

    assertThat(table.outcome()).isEqualTo(COMPLETED);
    assertThat(table.view().verified()).isFalse();
  }
}
