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
    var table = Table.beforeCeremonies(SOLO).minutesPass(60).on(new Command.Advance());
    assertThat(table.session().due()).isEqualTo(Session.Due.HELD);
    assertThat(table.view().waitingFor()).isEqualTo(WaitingFor.CEREMONY);

    table.ceremoniesLeave(Budget.NONE);

    assertThat(table.session().due()).isEqualTo(Session.Due.TURN);
    assertThat(table.view().elapsedSeconds()).isZero();
    assertThat(table.session().plan().context()).containsExactly(Table.MINUTES);
  }

  @Test
  void theCeremoniesCanOnlyLowerTheBudget() {
    var table =
        Table.beforeCeremonies(SOLO)
            .ceremoniesLeave(new Budget(2L, 900L, BigDecimal.ONE, null, null));

    assertThat(table.view().budget())
        .isEqualTo(new Budget(2L, 100L, BigDecimal.ONE, BigDecimal.TEN, null));
  }

  @Test
  void aRepeatedBriefingChangesNothing() {
    var table =
        Table.beforeCeremonies(SOLO)
            .ceremoniesLeave(Budget.NONE)
            .ceremoniesLeave(new Budget(1L, null, null, null, null));

    assertThat(table.events(Event.Briefed.class)).hasSize(1);
    assertThat(table.view().budget().maxTurns()).isEqualTo(5);
  }

  @Test
  void neitherTheQueueNorARestartNorARemarkEndsTheWait() {
    var table =
        Table.beforeCeremonies(SOLO)
            .on(new Command.Queue(true))
            .on(new Command.Queue(false))
            .on(new Command.Recover("The daemon stopped.", "start"))
            .on(new Command.Say("Hurry", null));

    assertThat(table.view().waitingFor()).isEqualTo(WaitingFor.CEREMONY);
  }

  @Test
  void aLiveSeatCannotStartEarly() {
    var table = Table.beforeCeremonies("roles: [{id: a, runtime: live}, {id: b, runtime: live}]");

    table.refusal(each -> each.passes("a"));
    table.refusal(each -> each.on(new Command.TakeBaton("b", null, "start")));

    assertThat(table.ceremoniesLeave(Budget.NONE).passes("a").holder()).isEqualTo("b");
  }

  @Test
  void aStopEndsTheWaitAndALateBriefingDoesNotStartTheSession() {
    var table = Table.beforeCeremonies(SOLO).stops(Halt.INTERRUPT).ceremoniesLeave(Budget.NONE);

    assertThat(table.outcome()).isEqualTo("interrupted ended_by_user");
    assertThat(table.resumes().session().due()).isEqualTo(Session.Due.TURN);
    assertThat(table.events(Event.Briefed.class)).isEmpty();
  }
}
