package dev.rallish.engine.prompt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.Report;
import dev.rallish.engine.session.SessionScenario;
import dev.rallish.engine.session.TeamPosition;
import org.junit.jupiter.api.Test;

class OtherRolesTest {
  private static final String THREE =
      "routing: handoff_then_round_robin\nroles: [{id: a, runtime: fake}, {id: b, runtime: fake}, {id: c, runtime: fake}]";

  private static String prompt(SessionScenario scenario) {
    return new Prompts().turn(scenario.session(), PromptChanges.NONE).text();
  }

  private static SessionScenario withSpecialist() {
    return SessionScenario.of(
        "roles: [{id: a, runtime: fake}]",
        SessionScenario.extraRole("dba", TeamPosition.Duty.SPECIALIST, "a"));
  }

  @Test
  void aSpecialistGetsOnlyTheQuestionAndItsAskerGetsTheAnswer() {
    SessionScenario scenario = withSpecialist();
    assertThat(prompt(scenario)).contains("- dba: knows dba");

    assertThat(prompt(scenario.delegates("dba", "Which index?")))
        .contains("Which index?")
        .doesNotContain("Fix the bug");
    assertThat(prompt(scenario.says("A partial one.")))
        .containsSubsequence("Your question to dba", "A partial one.")
        .doesNotContain("Turn 2, dba");
  }

  @Test
  void aQuestionToAnUnknownSpecialistGetsNoAnswer() {
    assertThat(prompt(withSpecialist().delegates("nobody", "Why?"))).contains("No answer came");
  }

  @Test
  void aHandOffIsShownOnlyIfTheBatonLeavesTheUsualOrder() {
    assertThat(prompt(SessionScenario.of(THREE).handsOffTo("b")))
        .doesNotContain("A hand-off to you");
    assertThat(prompt(SessionScenario.of(THREE).handsOffTo("c")))
        .containsSubsequence("A hand-off to you", "From: a, on turn 1", "None beyond");
  }

  @Test
  void aHandOffCarriesItsTaskAndConstraints() {
    Report report =
        ReportBlock.in(
                """
                ```rallish
                {"summary": "Half way.", "handoff": {"task": "Add the index", "constraints": "No downtime"}}
                ```
                """,
                text -> text)
            .report();

    assertThat(prompt(SessionScenario.of(THREE).reports(report)))
        .contains("Background: Half way.", "Task: Add the index", "Constraints: No downtime");
  }

  @Test
  void whoeverTakesOverRejectedWorkIsToldWhoMayNotReviseIt() {
    SessionScenario scenario =
        SessionScenario.of(
            "lockout: true\nexit_when: [reviewer_approved]\nroles: [{id: a, runtime: fake}, {id: reviewer, runtime: fake}]",
            SessionScenario.extraRole("spare", TeamPosition.Duty.STANDBY, "a"));

    assertThat(prompt(scenario.edits().done().rejects()))
        .contains("Revise the work", "that of a, who may not revise it");
  }
}
