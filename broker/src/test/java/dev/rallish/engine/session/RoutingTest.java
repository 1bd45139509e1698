package dev.rallish.engine.session;

import static dev.rallish.engine.session.SessionScenario.rally;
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
  void aHandOffIsFollowedAndTheRoundContinuesFromThere() {
    var scenario = SessionScenario.of(TRIO).handsOffTo("c");

    assertThat(scenario.holder()).isEqualTo("c");
    assertThat(scenario.says("").holder()).isEqualTo("a");
  }

  @Test
  void roundRobinIgnoresHandOffs() {
    assertThat(SessionScenario.of(TRIO + "routing: round_robin").handsOffTo("c").holder())
        .isEqualTo("b");
  }

  @Test
  void anAgentsHandOffToAnUnknownRoleIsIgnored() {
    assertThat(SessionScenario.of(TRIO).handsOffTo("nobody").holder()).isEqualTo("b");
  }

  @Test
  void aLiveSeatOutOfTurnIsToldWhoHoldsTheBaton() {
    Refusal refusal = rally().passes("a").refusal(scenario -> scenario.passes("a"));

    assertThat(refusal).hasMessageContaining("b holds the baton");
    assertThat(refusal.problem().status()).isEqualTo(409);
    assertThat(rally().refusal(scenario -> scenario.passes("stranger")).hint())
        .contains("a holds the baton");
  }

  @Test
  void nobodyTakesASpawnedSeatsTurn() {
    assertThat(
            SessionScenario.of(TRIO).refusal(scenario -> scenario.passes("a")).problem().status())
        .isEqualTo(409);
  }

  @Test
  void aLiveHandOffToAnUnknownRoleIsRefused() {
    var report = new Report("", Report.Status.CONTINUE, null, "cc", null);

    assertThat(rally().refusal(scenario -> scenario.passes("a", null, report)).hint())
        .contains("Did you mean \"c\"");
  }

  @Test
  void anOldReportSentAgainChangesNothingThoughItsRoleHoldsAgain() {
    var scenario = rally().passes("a", 1, Report.of("first")).passes("b").passes("c");
    Session before = scenario.session();

    assertThat(scenario.passes("a", 1, Report.of("first")).session()).isSameAs(before);
    assertThat(scenario.refusal(each -> each.passes("b", 1, Report.of(""))).problem().status())
        .isEqualTo(409);
    assertThat(scenario.refusal(each -> each.passes("a", 9, Report.of(""))))
        .hasMessageContaining("holds turn 4");
  }

  @Test
  void aSpentBudgetRefusesEverythingExceptARepeatOfTheLastReport() {
    var scenario = rally("budget: {max_turns: 1}").passes("a", 1, Report.of("only"));

    assertThat(scenario.refusal(each -> each.passes("b")).problem().status()).isEqualTo(410);
    assertThat(
            scenario
                .refusal(each -> LiveTurns.checkListener(each.session(), "b"))
                .problem()
                .status())
        .isEqualTo(410);
    assertThat(scenario.passes("a", 1, Report.of("only")).view().turns()).isEqualTo(1);
  }

  @Test
  void aRallysDeadlineRunsWhileItWaits() {
    assertThat(
            rally("budget: {deadline_minutes: 1}")
                .minutesPass(1)
                .refusal(scenario -> scenario.passes("a"))
                .problem()
                .status())
        .isEqualTo(410);
  }

  @Test
  void endingARallyCompletesIt() {
    var scenario = rally().passes("a").stops(StopCause.END);

    assertThat(scenario.outcome()).isEqualTo("completed ended_by_user");
    assertThat(scenario.refusal(each -> each.passes("b")).problem().status()).isEqualTo(409);
  }

  @Test
  void onlyTheHolderIsOfferedTheTurn() {
    var scenario =
        rally("budget: {max_turns: 5}").on(new Command.Say("be brief", null)).passes("a");

    assertThat(LiveTurns.offer(scenario.session(), "a")).isEmpty();
    assertThat(LiveTurns.offer(scenario.session(), "b"))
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
    assertThat(scenario.view().waitingFor()).isEqualTo(SessionView.WaitingFor.SEAT);
  }

  @Test
  void aRemarkMadeDuringATurnIsShownOnceOnTheNextTurn() {
    var scenario = SessionScenario.solo().begins().on(new Command.Say("use tabs", null)).says("1");

    assertThat(scenario.session().recentTurns().remarksFor("ralph")).containsExactly("use tabs");
    assertThat(scenario.says("2").session().recentTurns().remarksFor("ralph")).isEmpty();
  }

  @Test
  void aPersonTakesAStuckBatonWithoutSpendingATurn() {
    var scenario =
        SessionScenario.rally().passes("a").on(new Command.TakeBaton(null, "It hung.", "start"));

    assertThat(scenario.view().turns()).isEqualTo(1);
    assertThat(LiveTurns.offer(scenario.session(), "c").orElseThrow().remarks())
        .containsExactly("I took the baton from b and gave it to c. It hung.");
    assertThat(scenario.refusal(each -> each.passes("b")))
        .hasMessageContaining("c holds the baton");
    assertThat(scenario.refusal(each -> each.on(new Command.TakeBaton("c", null, "start"))))
        .hasMessageContaining("already");
  }

  @Test
  void aSpawnedSeatsBatonIsNotTaken() {
    assertThat(
            SessionScenario.pairReview()
                .begins()
                .refusal(each -> each.on(new Command.TakeBaton(null, null, "start")))
                .hint())
        .contains("session interrupt");
  }

  @Test
  void aLiveSeatIsShownEveryTurnSinceItsOwn() {
    var scenario = SessionScenario.rally().passes("a").passes("b").passes("c");

    assertThat(LiveTurns.offer(scenario.session(), "a").orElseThrow().since())
        .extracting(TurnOffer.Spoken::summary)
        .containsExactly("from b", "from c");
  }

  @Test
  void theRoundSkipsTheOpenerUnlessItIsHandedTheBaton() {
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
