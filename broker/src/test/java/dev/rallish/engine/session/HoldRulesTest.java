package dev.rallish.engine.session;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.SessionView;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class HoldRulesTest {
  private static Command limited(boolean mayWait) {
    return new Command.Limited(Instant.EPOCH.plusSeconds(7_200), "Weekly limit.", mayWait);
  }

  @Test
  void aLimitLeadsToTheFallbackThenToAWaitAndThenBackToTheFirstEngine() {
    var scenario =
        SessionScenario.of(
            "roles: [{id: a, runtime: claude, fallback: [codex]}]\nbudget: {deadline_minutes: 10}");

    assertThat(
            scenario
                .aborts(AbortCause.LIMIT_REACHED)
                .on(limited(true))
                .session()
                .engine("a")
                .runtime())
        .isEqualTo("codex");
    assertThat(scenario.aborts(AbortCause.LIMIT_REACHED).on(limited(true)).view().waitingFor())
        .isEqualTo(SessionView.WaitingFor.RATE_LIMIT);

    scenario.minutesPass(120).on(new Command.LimitReset());
    assertThat(scenario.outcome())
        .as("the wait is not charged to the deadline")
        .isEqualTo("running");
    assertThat(scenario.session().engine("a").runtime()).isEqualTo("claude");
  }

  @Test
  void aResetTooFarAwayFailsAndSaysWhen() {
    var scenario = SessionScenario.solo().on(limited(false));

    assertThat(scenario.outcome()).isEqualTo("failed agent_error");
    assertThat(scenario.view().detail())
        .contains("1970-01-01T02:00:00Z", "waits.rate_limit_minutes");
  }

  @Test
  void anApprovalStopsTheClockAndIsAnsweredOnce() {
    var scenario =
        SessionScenario.solo("budget: {deadline_minutes: 10}")
            .begins()
            .on(new Command.AskApproval("rm x", Instant.EPOCH));

    assertThat(scenario.minutesPass(14).on(new Command.Answer(true, "")).says("ok").outcome())
        .isEqualTo("running");
    assertThat(scenario.refusal(each -> each.on(new Command.Answer(true, ""))))
        .hasMessageContaining("is not waiting for an approval");
  }
}
