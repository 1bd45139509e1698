package dev.rallish.engine.session;

import static dev.rallish.engine.session.SessionScenario.pairReview;
import static dev.rallish.engine.session.SessionScenario.solo;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Refusal;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.TurnOffer;
import dev.rallish.contract.Usage;
import java.math.BigDecimal;
import java.util.Map;
import org.junit.jupiter.api.Test;

class BudgetsTest {

  @Test
  void aListedBudgetWithNoGoalIsANormalEnd() {
    assertThat(
            solo("budget: {max_turns: 2}", "exit_when: [turns_exhausted]")
                .says("1")
                .says("2")
                .outcome())
        .isEqualTo("completed turns_exhausted");
    assertThat(
            solo("budget: {max_tokens: 5}", "exit_when: [tokens_exhausted]")
                .spends(5, "0")
                .says("1")
                .outcome())
        .isEqualTo("completed tokens_exhausted");
    assertThat(
            solo("budget: {deadline_minutes: 1}", "exit_when: [deadline_passed]")
                .begins()
                .minutesPass(1)
                .says("1")
                .outcome())
        .isEqualTo("completed deadline_passed");
  }

  @Test
  void anUnlistedBudgetOrAnUnmetGoalIsExhaustion() {
    assertThat(solo("budget: {max_turns: 1}").says("1").outcome())
        .isEqualTo("exhausted turns_exhausted");
    assertThat(pairReview("budget: {max_turns: 1}").says("1").outcome())
        .isEqualTo("exhausted turns_exhausted");
  }

  @Test
  void goalsMetOnTheLastTurnWin() {
    assertThat(
            pairReview("budget: {max_turns: 2, max_tokens: 10}")
                .edits()
                .done()
                .testsPass()
                .spends(50, "0")
                .approves()
                .outcome())
        .isEqualTo("completed goals_met");
  }

  @Test
  void aTurnCutAtTheCapIsChargedButNotCounted() {
    var scenario =
        solo("budget: {max_tokens: 100}")
            .notes("keep me")
            .spends(60, "0.1")
            .spends(130, "0.2")
            .aborts(AbortCause.CUT_SHORT);

    assertThat(scenario.outcome()).isEqualTo("exhausted tokens_exhausted");
    assertThat(scenario.view().turns()).isEqualTo(1);
    assertThat(scenario.view().usage()).isEqualTo(SessionScenario.tokens(130, "0.2"));
    assertThat(scenario.session().recentTurns().scratch().text()).contains("keep me");
  }

  @Test
  void cacheReadsAreReportedButNotCounted() {
    var scenario =
        solo("budget: {max_tokens: 100}")
            .begins()
            .on(new Command.ReportUsage(new Usage(10, 20, 5_000, 30, 0, null, false), null))
            .says("1");

    assertThat(scenario.outcome()).isEqualTo("running");
    assertThat(scenario.view().usage().totalTokens()).isEqualTo(60);
    assertThat(scenario.view().usage().cacheReadTokens()).isEqualTo(5_000);
  }

  @Test
  void costAddsUpExactlyToItsCap() {
    var scenario =
        solo("budget: {max_cost_usd: 0.3}").spends(1, "0.1").says("1").spends(1, "0.1").says("2");

    assertThat(scenario.outcome()).isEqualTo("running");
    assertThat(scenario.spends(1, "0.1").says("3").outcome()).isEqualTo("exhausted cost_exhausted");
  }

  @Test
  void anUnknownCostIsNullAndNeverFreeUnderACap() {
    var scenario =
        solo("budget: {max_cost_usd: 5}", "exit_when: [cost_exhausted]")
            .spends(1, "0.5")
            .says("1")
            .spends(10, null)
            .says("2");

    assertThat(scenario.view().usage().costUsd()).isNull();
    assertThat(scenario.view().knownCostUsd()).isEqualByComparingTo("0.5");
    assertThat(scenario.outcome()).isEqualTo("exhausted cost_exhausted");
    assertThat(scenario.view().detail()).contains("model-1", "prices");
    assertThat(scenario.resumes().outcome()).isEqualTo("running");
  }

  @Test
  void noTurnStartsOnceTheDeadlineHasPassed() {
    var scenario = solo("budget: {deadline_minutes: 1}").minutesPass(2).begins();

    assertThat(scenario.outcome()).isEqualTo("exhausted deadline_passed");
    assertThat(scenario.events(Event.TurnStarted.class)).isEmpty();
  }

  @Test
  void testsCutByTheDeadlineRunAfterTheResume() {
    var scenario =
        pairReview("budget: {deadline_minutes: 1}")
            .edits()
            .done()
            .minutesPass(1)
            .on(new Command.AbortTests(Map.of("out.log", "1")));

    assertThat(scenario.outcome()).isEqualTo("exhausted deadline_passed");
    assertThat(scenario.session().metadata().artifacts()).containsOnlyKeys("out.log");
    assertThat(
            scenario
                .resumes(new Budget(null, null, null, BigDecimal.TEN, null), null)
                .session()
                .due())
        .isEqualTo(Session.Due.TESTS);
  }

  @Test
  void timeStoppedOrWaitingForAPersonIsNotCounted() {
    var scenario =
        SessionScenario.of(
                "roles: [{id: bot, runtime: fake}, {id: me, runtime: live}]\nbudget: {deadline_minutes: 5}")
            .begins()
            .minutesPass(1)
            .says("1")
            .minutesPass(60)
            .passes("me")
            .minutesPass(1)
            .stops(StopCause.INTERRUPT)
            .minutesPass(600)
            .resumes();

    assertThat(scenario.view().elapsedSeconds()).isEqualTo(120);
  }

  @Test
  void resumeWithTheBudgetStillSpentNamesTheFlag() {
    var scenario = solo("budget: {max_turns: 1, max_tokens: 10}").spends(20, "0").says("1");

    assertThat(scenario.refusal(SessionScenario::resumes).hint()).contains("--max-turns");
    Refusal refusal =
        scenario.refusal(each -> each.resumes(new Budget(5L, 20L, null, null, null), null));
    assertThat(refusal.hint()).contains("--max-tokens");
    assertThat(refusal.problem().status()).isEqualTo(410);
  }

  @Test
  void resumeKeepsWhatWasSpentAndGivesTheUnfinishedTurnToTheSameRole() {
    var scenario =
        pairReview("budget: {max_turns: 9, max_tokens: 10}")
            .says("1")
            .spends(20, "0")
            .aborts(AbortCause.CUT_SHORT)
            .resumes(new Budget(null, 100L, null, null, null), null);

    assertThat(scenario.holder()).isEqualTo("reviewer");
    assertThat(scenario.session().baton().turn()).isEqualTo(2);
    assertThat(scenario.session().budgetStatus().remaining())
        .isEqualTo(new TurnOffer.Remaining(8L, 80L, null, null));
  }

  @Test
  void timeInTheQueueIsNotCounted() {
    var scenario =
        solo("budget: {deadline_minutes: 1}")
            .on(new Command.Queue(true))
            .minutesPass(5)
            .on(new Command.Advance());
    assertThat(scenario.view().waitingFor()).isEqualTo(SessionView.WaitingFor.QUEUE);

    assertThat(scenario.on(new Command.Queue(false)).says("1").outcome()).isEqualTo("running");
  }

  @Test
  void aCeilingLowersABudgetAndNeverRaisesIt() {
    var asked = new Budget(100L, 5L, BigDecimal.ONE, null, null);

    assertThat(asked.atMost(new Budget(3L, 9L, null, BigDecimal.TEN, null)))
        .isEqualTo(new Budget(3L, 5L, BigDecimal.ONE, BigDecimal.TEN, null));
  }
}
