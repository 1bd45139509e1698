package dev.rallish.engine.session;

import static dev.rallish.engine.session.Table.rally;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.Report;
import dev.rallish.contract.SessionView;
import dev.rallish.contract.TurnOffer;
import dev.rallish.engine.preset.Preset;
import dev.rallish.engine.preset.PresetReader;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RoutingTest {
  private static final String TRIO =
      "roles: [{id: a, runtime: fake}, {id: b, runtime: fake}, {id: c, runtime: fake}]\n";

  @Test
  void aHandOffIsFollowedAndTheRoundGoesOnFromThere() {
    var table = Table.of(TRIO).handsOffTo("c");

    assertThat(table.holder()).isEqualTo("c");
    assertThat(table.says("").holder()).isEqualTo("a");
  }

  @Test
  void roundRobinIgnoresHandOffs() {
    assertThat(Table.of(TRIO + "routing: round_robin").handsOffTo("c").holder()).isEqualTo("b");
  }

  @Test
  void anAgentsHandOffToNobodyGoesRound() {
    assertThat(Table.of(TRIO).handsOffTo("nobody").holder()).isEqualTo("b");
  }

  @Test
  void aLiveSeatOutOfTurnIsToldWhoHolds() {
    Refusal refusal = rally().passes("a").refusal(table -> table.passes("a"));

    assertThat(refusal).hasMessageContaining("b holds the baton");
    assertThat(refusal.problem().status()).isEqualTo(409);
    assertThat(rally().refusal(table -> table.passes("stranger")).hint())
        .contains("a holds the baton");
  }

  @Test
  void nobodyTakesASpawnedSeatsTurn() {
    assertThat(Table.of(TRIO).refusal(table -> table.passes("a")).problem().status())
        .isEqualTo(409);
  }

  @Test
  void aLiveHandOffToNobodyIsRefused() {
    var report = new Report("", Report.Status.CONTINUE, null, "cc", null);

    assertThat(rally().refusal(table -> table.passes("a", null, report)).hint())
        .contains("Did you mean \"c\"");
  }

  @Test
  void anOldReportSentAgainChangesNothingThoughItsRoleHoldsAgain() {
    var table = rally().passes("a", 1, Report.of("first")).passes("b").passes("c");
    Session before = table.session();

    assertThat(table.passes("a", 1, Report.of("first")).session()).isSameAs(before);
    assertThat(table.refusal(each -> each.passes("b", 1, Report.of(""))).problem().status())
        .isEqualTo(409);
    assertThat(table.refusal(each -> each.passes("a", 9, Report.of(""))))
        .hasMessageContaining("holds turn 4");
  }

  @Test
  void aSpentBudgetIsGoneExceptToTheReportThatSpentIt() {
    var table = rally("budget: {max_turns: 1}").passes("a", 1, Report.of("only"));

    assertThat(table.refusal(each -> each.passes("b")).problem().status()).isEqualTo(410);
    assertThat(
            table.refusal(each -> LiveTurns.admitListener(each.session(), "b")).problem().status())
        .isEqualTo(410);
    assertThat(table.passes("a", 1, Report.of("only")).view().turns()).isEqualTo(1);
  }

  @Test
  void aRallysDeadlineRunsWhileItWaits() {
    assertThat(
            rally("budget: {deadline_minutes: 1}")
                .minutesPass(1)
                .refusal(table -> table.passes("a"))
                .problem()
                .status())
        .isEqualTo(410);
  }

  @Test
  void endingARallyCompletesIt() {
    var table = rally().passes("a").stops(Halt.END);

    assertThat(table.outcome()).isEqualTo("completed ended_by_user");
    assertThat(table.refusal(each -> each.passes("b")).problem().status()).isEqualTo(409);
  }

  @Test
  void onlyTheHolderIsOfferedTheTurn() {
    var table = rally("budget: {max_turns: 5}").on(new Command.Say("be brief", null)).passes("a");

    assertThat(LiveTurns.offer(table.session(), "a")).isEmpty();
    assertThat(LiveTurns.offer(table.session(), "b"))
        .get()
        .extracting(
            TurnOffer::session,
            TurnOffer::turn,
            TurnOffer::role,
            TurnOffer::task,
            TurnOffer::previous,
            TurnOffer::scratch,
            TurnOffer::remaining,
            TurnOffer::remarks)
        .containsExactly(
            "s1",
            2,
            "b",
            "Fix the bug",
            new SessionView.Last("a", "from a"),
            "",
            new TurnOffer.Remaining(4L, null, null, null),
            List.of("be brief"));
    assertThat(table.view().waitingFor()).isEqualTo(SessionView.WaitingFor.SEAT);
  }

  @Test
  void aRemarkMadeDuringATurnIsHeardOnTheNextAndOnlyOnce() {
    var table = Table.solo().begins().on(new Command.Say("use tabs", null)).says("1");

    assertThat(table.session().talk().remarksFor("ralph")).containsExactly("use tabs");
    assertThat(table.says("2").session().talk().remarksFor("ralph")).isEmpty();
  }

  @Test
  void aPersonTakesAStuckBatonWithoutSpendingATurn() {
    var table = Table.rally().passes("a").on(new Command.TakeBaton(null, "It hung.", "start"));

    assertThat(table.view().turns()).isEqualTo(1);
    assertThat(LiveTurns.offer(table.session(), "c").orElseThrow().remarks())
        .containsExactly("I took the baton from b and gave it to c. It hung.");
    assertThat(table.refusal(each -> each.passes("b"))).hasMessageContaining("c holds the baton");
    assertThat(table.refusal(each -> each.on(new Command.TakeBaton("c", null, "start"))))
        .hasMessageContaining("already");
  }

  @Test
  void aSpawnedSeatsBatonIsNotTaken() {
    assertThat(
            Table.pairReview()
                .begins()
                .refusal(each -> each.on(new Command.TakeBaton(null, null, "start")))
                .hint())
        .contains("session interrupt");
  }

  @Test
  void aLiveSeatHearsEveryTurnSinceItsOwn() {
    var table = Table.rally().passes("a").passes("b").passes("c");

    assertThat(LiveTurns.offer(table.session(), "a").orElseThrow().since())
        .extracting(TurnOffer.Spoken::summary)
        .containsExactly("from b", "from c");
  }

  @Test
  void theRoundPassesOverTheOpenerUnlessItIsHandedTheBaton() {
    Preset preset =
        new PresetReader(() -> List.of("fake"))
            .read(
                "p",
                "p",
                "opener: a\nroles: [{id: a, runtime: fake}, {id: b, runtime: fake}, {id: c, runtime: fake}]");
    var plan =
        new Plan(
            "s",
            "p",
            "",
            preset.roles(),
            "a",
            preset.rules(),
            null,
            List.of(),
            false,
            List.of(),
            false,
            Map.of(),
            List.of(),
            null);

    assertThat(Stream.iterate("a", holder -> plan.after(holder, null)).limit(5))
        .containsExactly("a", "b", "c", "b", "c");
    assertThat(plan.after("c", "a")).isEqualTo("a");
  }
}
