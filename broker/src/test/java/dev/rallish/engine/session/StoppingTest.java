package dev.rallish.engine.session;

import static dev.rallish.engine.session.SessionScenario.pairReview;
import static dev.rallish.engine.session.SessionScenario.solo;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Refusal;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class StoppingTest {

  @Test
  void threeRoundsWithoutAChangeAreAStall() {
    var scenario = pairReview().says("same").says("same");
    for (int turn = 0; turn < 5; turn++) {
      scenario.says("same");
    }

    assertThat(scenario.outcome()).isEqualTo("running");
    assertThat(scenario.says("same").outcome()).isEqualTo("needs_human stalled");
    assertThat(scenario.resumes().says("same").outcome()).isEqualTo("running");
  }

  @Test
  void aNewTreeNoteOrReportResetsTheStallCount() {
    var scenario =
        solo("exit_when: [agent_done]", "stall_turns: 2")
            .says("a")
            .says("a")
            .says("b")
            .says("b")
            .edits()
            .says("b")
            .says("b")
            .notes("x")
            .notes("x")
            .notes("y");

    assertThat(scenario.outcome()).isEqualTo("running");
    assertThat(scenario.notes("y").notes("y").outcome()).isEqualTo("needs_human stalled");
  }

  @Test
  void thereIsNoStallWithoutAGoalOrWhenItIsOff() {
    assertThat(solo("stall_turns: 1").says("").says("").outcome()).isEqualTo("running");
    assertThat(
            solo("exit_when: [agent_done]", "stall_turns: 0")
                .says("")
                .says("")
                .says("")
                .says("")
                .outcome())
        .isEqualTo("running");
  }

  @Test
  void theReworkCapStopsAtItsRejectionAndResumeClearsIt() {
    var scenario = pairReview("max_rework: 2").says("1").rejects().says("2");

    assertThat(scenario.rejects().outcome()).isEqualTo("needs_human rework_cap");
    assertThat(scenario.resumes().holder()).isEqualTo("executor");
    assertThat(scenario.says("3").rejects().outcome()).isEqualTo("running");
  }

  @Test
  void aRejectionByAReadOnlyRoleThatChangedTheTreeDoesNotCount() {
    var scenario = pairReview("max_rework: 1").says("1").edits().rejects().testsFail();

    assertThat(scenario.outcome()).isEqualTo("running");
    assertThat(scenario.events(Event.Noticed.class).getLast().text())
        .contains("its verdict does not count");
  }

  @Test
  void theAnswerToAQuestionGoesToWhoeverAsked() {
    var scenario = pairReview().asks("Which database?");

    assertThat(scenario.outcome()).isEqualTo("needs_human agent_blocked");
    assertThat(scenario.view().detail()).contains("Which database?");
    assertThat(scenario.resumes(Budget.NONE, "SQLite").holder()).isEqualTo("executor");
    assertThat(scenario.session().recentTurns().remarksFor("executor")).containsExactly("SQLite");
  }

  @Test
  void aCrashIsTriedThreeTimesAndEveryAttemptIsCharged() {
    var scenario =
        solo()
            .spends(5, "0")
            .aborts(AbortCause.CRASHED)
            .spends(5, "0")
            .aborts(AbortCause.TIMED_OUT);

    assertThat(scenario.outcome()).isEqualTo("running");
    assertThat(scenario.spends(5, "0").aborts(AbortCause.CRASHED).outcome())
        .isEqualTo("failed agent_error");
    assertThat(scenario.view().usage().totalTokens()).isEqualTo(15);
    assertThat(scenario.resumes().aborts(AbortCause.CRASHED).outcome()).isEqualTo("running");
  }

  @ParameterizedTest
  @EnumSource(names = {"SIGNED_OUT", "NOT_INSTALLED", "REFUSED"})
  void whatARetryCannotFixFailsAtOnce(AbortCause cause) {
    assertThat(solo().aborts(cause).outcome()).isEqualTo("failed agent_error");
  }

  @Test
  void fallbacksAreTriedInOrderAndResumeStartsOver() {
    var scenario =
        SessionScenario.of("roles: [{id: a, runtime: claude, fallback: ['codex:big', fake]}]")
            .aborts(AbortCause.RATE_LIMITED)
            .aborts(AbortCause.OVERLOADED);

    assertThat(scenario.session().engine("a")).isEqualTo(new Engine("codex", "big"));
    assertThat(scenario.aborts(AbortCause.SIGNED_OUT).aborts(AbortCause.SIGNED_OUT).outcome())
        .isEqualTo("failed agent_error");
    assertThat(scenario.resumes().session().engine("a").runtime()).isEqualTo("claude");
  }

  @ParameterizedTest
  @CsvSource({
    "CANCEL, canceled ended_by_user",
    "END, canceled ended_by_user",
    "INTERRUPT, interrupted ended_by_user",
    "DAEMON_STOPPED, interrupted daemon_stopped",
    "BROKER_ERROR, failed broker_error"
  })
  void aStopMidTurnChargesTheAttempt(StopCause how, String outcome) {
    var scenario = pairReview().spends(7, "0").stops(how);

    assertThat(scenario.outcome()).isEqualTo(outcome);
    assertThat(scenario.events(Event.TurnAborted.class))
        .singleElement()
        .extracting(Event.TurnAborted::usage)
        .isEqualTo(SessionScenario.tokens(7, "0"));
  }

  @Test
  void cancelIsPermanent() {
    var scenario =
        solo()
            .stops(StopCause.INTERRUPT)
            .stops(StopCause.CANCEL)
            .stops(StopCause.CANCEL)
            .stops(StopCause.INTERRUPT);

    assertThat(scenario.outcome()).isEqualTo("canceled ended_by_user");
    assertThat(scenario.events(Event.Ended.class)).hasSize(2);
    assertThat(scenario.refusal(SessionScenario::resumes).hint()).contains("fork");
    assertThat(scenario.refusal(each -> each.on(new Command.Say("hello", null))).kind())
        .isEqualTo(Refusal.Kind.NOT_NOW);
  }

  @Test
  void aCompletedSessionCannotBeCanceledNorARunningOneResumed() {
    assertThat(
            solo("exit_when: [agent_done]")
                .done()
                .refusal(scenario -> scenario.stops(StopCause.CANCEL)))
        .hasMessageContaining("completed");
    assertThat(solo().refusal(SessionScenario::resumes).hint()).contains("session wait");
  }
}
