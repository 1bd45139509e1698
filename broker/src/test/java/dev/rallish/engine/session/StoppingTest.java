package dev.rallish.engine.session;

import static dev.rallish.engine.session.Table.pairReview;
import static dev.rallish.engine.session.Table.solo;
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
    var table = pairReview().says("same").says("same");
    for (int turn = 0; turn < 5; turn++) {
      table.says("same");
    }

    assertThat(table.outcome()).isEqualTo("running");
    assertThat(table.says("same").outcome()).isEqualTo("needs_human stalled");
    assertThat(table.resumes().says("same").outcome()).isEqualTo("running");
  }

  @Test
  void aNewTreeNoteOrReportEndsAQuietSpell() {
    var table =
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

    assertThat(table.outcome()).isEqualTo("running");
    assertThat(table.notes("y").notes("y").outcome()).isEqualTo("needs_human stalled");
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
    var table = pairReview("max_rework: 2").says("1").rejects().says("2");

    assertThat(table.rejects().outcome()).isEqualTo("needs_human rework_cap");
    assertThat(table.resumes().holder()).isEqualTo("executor");
    assertThat(table.says("3").rejects().outcome()).isEqualTo("running");
  }

  @Test
  void theRejectionOfAReaderThatChangedTheTreeIsVoid() {
    var table = pairReview("max_rework: 1").says("1").edits().rejects().testsFail();

    assertThat(table.outcome()).isEqualTo("running");
    assertThat(table.events(Event.Noticed.class).getLast().text())
        .contains("its verdict does not count");
  }

  @Test
  void theAnswerToAQuestionGoesToWhoeverAsked() {
    var table = pairReview().asks("Which database?");

    assertThat(table.outcome()).isEqualTo("needs_human agent_blocked");
    assertThat(table.view().detail()).contains("Which database?");
    assertThat(table.resumes(Budget.NONE, "SQLite").holder()).isEqualTo("executor");
    assertThat(table.session().talk().remarksFor("executor")).containsExactly("SQLite");
  }

  @Test
  void aCrashIsTriedThreeTimesAndEveryAttemptIsCharged() {
    var table = solo().spends(5, "0").aborts(Abort.CRASHED).spends(5, "0").aborts(Abort.TIMED_OUT);

    assertThat(table.outcome()).isEqualTo("running");
    assertThat(table.spends(5, "0").aborts(Abort.CRASHED).outcome())
        .isEqualTo("failed agent_error");
    assertThat(table.view().usage().totalTokens()).isEqualTo(15);
    assertThat(table.resumes().aborts(Abort.CRASHED).outcome()).isEqualTo("running");
  }

  @ParameterizedTest
  @EnumSource(names = {"SIGNED_OUT", "NOT_INSTALLED", "REFUSED"})
  void whatARetryCannotMendFailsAtOnce(Abort cause) {
    assertThat(solo().aborts(cause).outcome()).isEqualTo("failed agent_error");
  }

  @Test
  void fallbacksAreTriedInOrderAndResumeStartsOver() {
    var table =
        Table.of("roles: [{id: a, runtime: claude, fallback: ['codex:big', fake]}]")
            .aborts(Abort.RATE_LIMITED)
            .aborts(Abort.OVERLOADED);

    assertThat(table.session().engine("a")).isEqualTo(new Engine("codex", "big"));
    assertThat(table.aborts(Abort.SIGNED_OUT).aborts(Abort.SIGNED_OUT).outcome())
        .isEqualTo("failed agent_error");
    assertThat(table.resumes().session().engine("a").runtime()).isEqualTo("claude");
  }

  @ParameterizedTest
  @CsvSource({
    "CANCEL, canceled ended_by_user",
    "END, canceled ended_by_user",
    "INTERRUPT, interrupted ended_by_user",
    "DAEMON_STOPPED, interrupted daemon_stopped",
    "BROKER_ERROR, failed broker_error"
  })
  void aStopMidTurnChargesTheAttempt(Halt how, String outcome) {
    var table = pairReview().spends(7, "0").stops(how);

    assertThat(table.outcome()).isEqualTo(outcome);
    assertThat(table.events(Event.TurnAborted.class))
        .singleElement()
        .extracting(Event.TurnAborted::usage)
        .isEqualTo(Table.tokens(7, "0"));
  }

  @Test
  void cancelIsForGood() {
    var table =
        solo().stops(Halt.INTERRUPT).stops(Halt.CANCEL).stops(Halt.CANCEL).stops(Halt.INTERRUPT);

    assertThat(table.outcome()).isEqualTo("canceled ended_by_user");
    assertThat(table.events(Event.Ended.class)).hasSize(2);
    assertThat(table.refusal(Table::resumes).hint()).contains("fork");
    assertThat(table.refusal(each -> each.on(new Command.Say("hello", null))).kind())
        .isEqualTo(Refusal.Kind.NOT_NOW);
  }

  @Test
  void aCompletedSessionCannotBeCanceledNorARunningOneResumed() {
    assertThat(solo("exit_when: [agent_done]").done().refusal(table -> table.stops(Halt.CANCEL)))
        .hasMessageContaining("completed");
    assertThat(solo().refusal(Table::resumes).hint()).contains("session wait");
  }
}
