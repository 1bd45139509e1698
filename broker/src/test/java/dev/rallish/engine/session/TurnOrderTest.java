package dev.rallish.engine.session;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Report;
import org.junit.jupiter.api.Test;

class TurnOrderTest {
  private static final String PAIR =
      """
      roles: [{id: executor, runtime: claude, member: Backend}, {id: reviewer, runtime: codex}]
      routing: handoff_then_round_robin
      exit_when: [reviewer_approved]
      max_rework: 5
      """;
  private static final Role STANDBY =
      SessionScenario.extraRole("frontend", TeamPosition.Duty.STANDBY, "executor");
  private static final Role SPECIALIST =
      SessionScenario.extraRole("sql", TeamPosition.Duty.SPECIALIST, "executor");

  @Test
  void rejectedWorkGoesToAnotherMemberAndThenToAPerson() {
    SessionScenario scenario =
        SessionScenario.of(PAIR + "lockout: true", STANDBY).edits().done().rejects();
    assertThat(scenario.holder()).isEqualTo("frontend");
    assertThat(scenario.edits().done().holder()).isEqualTo("reviewer");
    assertThat(scenario.rejects().outcome()).isEqualTo("needs_human locked_out");
    assertThat(scenario.view().detail()).contains("Backend and frontend");
    assertThat(scenario.resumes().holder()).isEqualTo("executor");
  }

  @Test
  void withoutTheLockoutTheAuthorRevises() {
    assertThat(SessionScenario.of(PAIR, STANDBY).edits().done().rejects().holder())
        .isEqualTo("executor");
  }

  @Test
  void neitherAHandOffNorARestartLiftsTheLockout() {
    SessionScenario scenario =
        SessionScenario.of(PAIR + "lockout: true", STANDBY)
            .edits()
            .done()
            .reports(
                new Report("no", Report.Status.CONTINUE, Report.Verdict.REJECT, "Backend", null));
    assertThat(scenario.holder()).isEqualTo("frontend");
    assertThat(scenario.stops(StopCause.INTERRUPT).resumes().handsOffTo("executor").holder())
        .isEqualTo("frontend");
  }

  @Test
  void aSpecialistUsesTheSameBudgetAndCannotApproveOrReportDone() {
    SessionScenario scenario =
        SessionScenario.of(PAIR, SPECIALIST).edits().delegates("SQL", "Which index?");
    assertThat(scenario.holder()).isEqualTo("sql");
    scenario
        .spends(70, "0.5")
        .reports(
            new Report(
                "The second.", Report.Status.DONE, Report.Verdict.APPROVE, "reviewer", "psst"));
    assertThat(scenario.holder()).isEqualTo("executor");
    assertThat(scenario.view().turns()).isEqualTo(2);
    assertThat(scenario.view().usage().totalTokens()).isEqualTo(70);
    assertThat(scenario.events(Event.TurnFinished.class).getLast().report())
        .isEqualTo(Report.of("The second."));
  }

  @Test
  void onlyItsOwnMemberMayAskASpecialist() {
    SessionScenario scenario = SessionScenario.of(PAIR, SPECIALIST).handsOffTo("sql");
    assertThat(scenario.holder()).isEqualTo("reviewer");
    assertThat(scenario.delegates("sql", "Well?").holder()).isEqualTo("executor");
  }
}
