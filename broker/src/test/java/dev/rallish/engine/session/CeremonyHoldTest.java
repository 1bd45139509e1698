package dev.rallish.engine.session;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Budget;
import dev.rallish.contract.SessionView.WaitingFor;
import java.math.BigDecimal;
import org.junit.jupiter.api.Test;

class CeremonyHoldTest {
  private static final String SOLO =
      "roles: [{id: a, runtime: claude}]\nbudget: {max_turns: 5, max_tokens: 100, deadline_minutes: 10}";

  @Test
  void nothingIsDueAndNoTimeCountsUntilTheCeremoniesAreOver() {
    var scenario = SessionScenario.beforeCeremonies(SOLO).minutesPass(60).on(new Command.Advance());
    assertThat(scenario.session().due()).isEqualTo(Session.Due.HELD);
    assertThat(scenario.view().waitingFor()).isEqualTo(WaitingFor.CEREMONY);

    scenario.ceremoniesEndWith(Budget.NONE);

    assertThat(scenario.session().due()).isEqualTo(Session.Due.TURN);
    assertThat(scenario.view().elapsedSeconds()).isZero();
    assertThat(scenario.session().plan().context()).containsExactly(SessionScenario.CEREMONY_NOTES);
  }

  @Test
  void theCeremoniesCanOnlyLowerTheBudget() {
    var scenario =
        SessionScenario.beforeCeremonies(SOLO)
            .ceremoniesEndWith(new Budget(2L, 900L, BigDecimal.ONE, null, null));

    assertThat(scenario.view().budget())
        .isEqualTo(new Budget(2L, 100L, BigDecimal.ONE, BigDecimal.TEN, null));
  }

  @Test
  void aRepeatedBriefingChangesNothing() {
    var scenario =
        SessionScenario.beforeCeremonies(SOLO)
            .ceremoniesEndWith(new Budget(2L, null, null, null, null))
            .ceremoniesEndWith(new Budget(2L, null, null, null, null));

    assertThat(scenario.events(Event.Briefed.class)).hasSize(1);
    assertThat(scenario.view().budget().maxTurns()).isEqualTo(2);
  }

  @Test
  void neitherTheQueueNorARestartNorARemarkEndsTheWait() {
    var scenario =
        SessionScenario.beforeCeremonies(SOLO)
            .on(new Command.Queue(true))
            .on(new Command.Queue(false))
            .on(new Command.Recover("The daemon stopped.", "start"))
            .on(new Command.Say("Hurry", null));

    assertThat(scenario.view().waitingFor()).isEqualTo(WaitingFor.CEREMONY);
  }

  @Test
  void aLiveSeatCannotStartEarly() {
    var scenario =
        SessionScenario.beforeCeremonies("roles: [{id: a, runtime: live}, {id: b, runtime: live}]");

    scenario.refusal(each -> each.passes("a"));
    scenario.refusal(each -> each.on(new Command.TakeBaton("b", null, "start")));

    assertThat(scenario.ceremoniesEndWith(Budget.NONE).passes("a").holder()).isEqualTo("b");
  }

  @Test
  void aStopEndsTheWaitAndALateBriefingDoesNotStartTheSession() {
    var scenario =
        SessionScenario.beforeCeremonies(SOLO)
            .stops(StopCause.INTERRUPT)
            .ceremoniesEndWith(Budget.NONE);

    assertThat(scenario.outcome()).isEqualTo("interrupted ended_by_user");
    assertThat(scenario.resumes().session().due()).isEqualTo(Session.Due.TURN);
    assertThat(scenario.events(Event.Briefed.class)).isEmpty();
  }
}
