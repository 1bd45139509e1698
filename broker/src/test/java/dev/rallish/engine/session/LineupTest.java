package dev.rallish.engine.session;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Report;
import org.junit.jupiter.api.Test;

class LineupTest {
  private static final String PAIR =
      """
      roles: [{id: executor, runtime: claude, member: Backend}, {id: reviewer, runtime: codex}]
      routing: handoff_then_round_robin
      exit_when: [reviewer_approved]
      max_rework: 5
      """;
  private static final Role STANDBY = Table.extra("frontend", Post.Duty.STANDBY, "executor");
  private static final Role SPECIALIST = Table.extra("sql", Post.Duty.SPECIALIST, "executor");

  @Test
  void rejectedWorkGoesToAnotherMemberAndThenToAPerson() {
    Table table = Table.of(PAIR + "lockout: true", STANDBY).edits().done().rejects();
    assertThat(table.holder()).isEqualTo("frontend");
    assertThat(table.edits().done().holder()).isEqualTo("reviewer");
    assertThat(table.rejects().outcome()).isEqualTo("needs_human locked_out");
    assertThat(table.view().detail()).contains("Backend and frontend");
    assertThat(table.resumes().holder()).isEqualTo("executor");
  }

  @Test
  void withoutTheLockoutTheAuthorRevises() {
    assertThat(Table.of(PAIR, STANDBY).edits().done().rejects().holder()).isEqualTo("executor");
  }

  @Test
  void neitherAHandOffNorARestartLiftsTheLockout() {
    Table table =
        Table.of(PAIR + "lockout: true", STANDBY)
            .edits()
            .done()
            .reports(
                new Report("no", Report.Status.CONTINUE, Report.Verdict.REJECT, "Backend", null));
    assertThat(table.holder()).isEqualTo("frontend");
    assertThat(table.stops(Halt.INTERRUPT).resumes().handsOffTo("executor").holder())
        .isEqualTo("frontend");
  }

  @Test
  void aSpecialistAnswersUnderTheSameBudgetAndCanClaimNothing() {
    Table table = Table.of(PAIR, SPECIALIST).edits().delegates("SQL", "Which index?");
    assertThat(table.holder()).isEqualTo("sql");
    table
        .spends(70, "0.5")
        .reports(
            new Report(
                "The second.", Report.Status.DONE, Report.Verdict.APPROVE, "reviewer", "psst"));
    assertThat(table.holder()).isEqualTo("executor");
    assertThat(table.view().turns()).isEqualTo(2);
    assertThat(table.view().usage().totalTokens()).isEqualTo(70);
    assertThat(table.events(Event.TurnFinished.class).getLast().report())
        .isEqualTo(Report.of("The second."));
  }

  @Test
  void onlyItsOwnMemberMayAskASpecialist() {
    Table table = Table.of(PAIR, SPECIALIST).handsOffTo("sql");
    assertThat(table.holder()).isEqualTo("reviewer");
    assertThat(table.delegates("sql", "Well?").holder()).isEqualTo("executor");
  }
}
